/* The public interface of fitting. */
#ifndef DRUMLIN_FIT_PUBLIC_H
#define DRUMLIN_FIT_PUBLIC_H

#include "drumlin.h"

/* ---- Control points from a heightmap ---- */

/* A heightmap anywhere, on the world's sample grid or off it. It borrows its heights: `width` *
 * `height` floats, x fastest, south row first, NaN where there are no data. */
typedef struct drumlin_raster {
    const float *heights;
    size_t width, height;
    drumlin_xy origin; /* the south-west sample */
    drumlin_xy step;
} drumlin_raster;

/* How near some control points come to a raster. */
typedef struct drumlin_fit_result {
    size_t count;
    double max_error; /* at the worst sample, with no other points in the world */
} drumlin_fit_result;

/* Hears of each round of a fit, on the calling thread. Returns false to stop it. */
typedef bool drumlin_fit_progress(void *context, drumlin_fit_result so_far);

typedef struct drumlin_fit_options {
    double tolerance;               /* the `max_error` that is good enough; may be 0 */
    size_t max_points;              /* at least 1 */
    bool background;                /* give way to the engine's other callers */
    drumlin_fit_progress *progress; /* may be NULL */
    void *context;
} drumlin_fit_options;

/* Finds few control points whose terrain is within the tolerance of every sample, or as near as
 * `max_points` allows, which is no error. `points` needs room for `max_points`, or for as many as
 * there are samples if that is less. Equal input gives equal points. */
drumlin_error drumlin_fit(drumlin_engine *engine, const drumlin_settings *settings,
                          const drumlin_raster *raster, const drumlin_fit_options *options,
                          drumlin_point *points, drumlin_fit_result *result, drumlin_fault *fault);

#endif
