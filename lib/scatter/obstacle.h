/* What an obstacle forbids. */
#ifndef DRUMLIN_SCATTER_OBSTACLE_H
#define DRUMLIN_SCATTER_OBSTACLE_H

#include "drumlin.h"

/* The space that an instance needs at a point on the ground. */
typedef struct drumlin_clearance {
    drumlin_point foot;
    double radius; /* of a sphere around the foot; at least 0 */
    double headroom;
} drumlin_clearance;

/* Whether the obstacle encloses the foot, hangs too low over it, or cuts into the sphere. */
bool drumlin_obstacle_blocks(const drumlin_obstacle *obstacle, const drumlin_clearance *clearance);

#endif
