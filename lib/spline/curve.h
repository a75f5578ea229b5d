/* A path as cubics, one for each span from a node to the next. */
#ifndef DRUMLIN_SPLINE_CURVE_H
#define DRUMLIN_SPLINE_CURVE_H

#include "drumlin.h"
#include "spline/segment.h"

/* Bézier control values, in the path's own coordinates. */
struct span {
    drumlin_point at[4];
    double tilt[4], width[4];
    size_t node; /* where it starts, as an index into the path's nodes */
};

/* It owns its spans: free them. */
struct curve {
    struct span *spans;
    size_t count;
    drumlin_point east, north; /* where the transform takes the two axes */
    drumlin_transform transform;
};

/* What the path's transform multiplies widths by. */
double drumlin_path_growth(const drumlin_path *path);

/* The path's numbers must be in range. Repeated nodes count as one, so no span may be left. */
drumlin_error drumlin_curve_init(struct curve *curve, const drumlin_path *path, double spacing);

/* In world coordinates. Where the tangent is vertical, the slope is not finite. */
struct surfel drumlin_curve_surfel(const struct curve *curve, const struct span *span, double t);

#endif
