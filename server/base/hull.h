/* Convex hulls in plan. */
#ifndef BASE_HULL_H
#define BASE_HULL_H

#include "base/points.h"

/* Fills an empty list with the hull's corners, anticlockwise: fewer than three if it is flat. */
void hull_of(const struct buffer *points, struct buffer *hull);

/* Where the hull meets the line at `y`. If it does not, `west` is greater than `east`. */
void hull_span(const struct buffer *hull, double y, double *west, double *east);

#endif
