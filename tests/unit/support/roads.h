/* Splines for tests, at a spacing of one metre. */
#ifndef SUPPORT_ROADS_H
#define SUPPORT_ROADS_H

#include "drumlin.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define ROAD_NODES 8
#define FIELD_COUNT 5

/* The default first, then other powers, then the nearest blend with and without a blur. */
extern const drumlin_field road_fields[FIELD_COUNT];

/* A Catmull-Rom road, 8 m wide with a falloff of 12 m, that borrows `nodes`. */
drumlin_path road_through(const drumlin_node *nodes, size_t count);

/* A road that winds east from about the origin, 25 m to a node, and never meets itself. */
drumlin_path road_winding(uint64_t *seed, drumlin_node *nodes, size_t count);

/* Any kind of spline, tangled within about 50 m of the origin. */
drumlin_path road_tangled(uint64_t *seed, drumlin_node nodes[ROAD_NODES]);

/* Fails the test, with the reason, if the path is refused. */
drumlin_spline *road_build(const drumlin_path *path);

/* The shaped height at a place, where the ground is at `ground`. */
double road_height(const drumlin_splines *splines, drumlin_xy place, double ground);

/* The same for one spline. */
double road_height_alone(const drumlin_spline *spline, drumlin_field field, drumlin_xy place,
                         double ground);

/* The height of some uneven ground at a sample. */
float road_ground(int64_t i, int64_t j);

/* That ground, shaped. Free the result. */
float *road_grid(const drumlin_splines *splines, drumlin_grid grid);

/* The point at `t` of the span that starts at node `span`, by the textbook's formulas. The span of
 * a Catmull-Rom curve needs a node on each side, and that of a Bézier curve both handles. */
drumlin_point road_reference(const drumlin_path *path, size_t span, double t);

#endif
