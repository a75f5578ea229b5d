/* Obstacles for tests: boxes, whose geometry is simple enough to check another way. */
#ifndef SUPPORT_SOLID_H
#define SUPPORT_SOLID_H

#include "drumlin.h"

enum { SOLID_VERTICES = 8, SOLID_TRIANGLES = 12 };

/* A box around `centre`, turned about z by `degrees`. */
typedef struct solid {
    drumlin_point centre, half;
    double degrees;
    bool as_mesh; /* or else as a prism */
} solid;

/* Describes the cube from -1 to 1. As a mesh, its last two triangles are the floor. */
drumlin_obstacle_spec solid_cube(bool as_mesh);

drumlin_obstacle *solid_build(const solid *box);

/* Whether a box encloses a foot, leaves less than `headroom` over it, or is within `radius`. */
bool solid_blocks(const solid *box, drumlin_point foot, double radius, double headroom);

#endif
