/* The public interface of the sampler. */
#ifndef DRUMLIN_SAMPLE_PUBLIC_H
#define DRUMLIN_SAMPLE_PUBLIC_H

#include "drumlin.h"

/* ---- Heights between samples ---- */

#define DRUMLIN_BEZIER_SCALE 0.4 /* the usual `scale` */

typedef enum drumlin_filter_kind {
    DRUMLIN_FILTER_LINEAR,
    DRUMLIN_FILTER_BEZIER,
    DRUMLIN_FILTER_MONOTONE /* keeps ramps straight and never overshoots */
} drumlin_filter_kind;

typedef struct drumlin_filter {
    drumlin_filter_kind kind;
    double scale; /* the length of DRUMLIN_FILTER_BEZIER's handles, from 0 to 1 */
} drumlin_filter;

/* Names the field "filter" or "scale". */
drumlin_error drumlin_filter_check(const drumlin_filter *filter, drumlin_fault *fault);

/* A window on an endless grid whose sample (i, j) lies at (i, j) * `step`. It borrows its heights:
 * `width` * `height` floats, at least one, x fastest, south row first. */
typedef struct drumlin_view {
    const float *heights;
    size_t width, height;
    int64_t i, j; /* the first sample */
    double step;
} drumlin_view;

/* The 4 x 4 samples that decide the result at a finite place within DRUMLIN_MAX_XY. Every view that
 * holds them gives the same bits. */
drumlin_rect drumlin_sample_support(double step, drumlin_xy place);

/* The height at a place, and its unit normal unless `normal` is NULL. A place beyond the view gets
 * the height of the nearest place on its edge. */
double drumlin_sample(const drumlin_view *view, const drumlin_filter *filter, drumlin_xy place,
                      drumlin_point *normal);

/* The same for many places. `normals` may be NULL. */
void drumlin_sample_many(const drumlin_view *view, const drumlin_filter *filter,
                         const drumlin_xy *places, size_t count, double *heights,
                         drumlin_point *normals);

#endif
