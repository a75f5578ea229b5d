/* Greedy insertion in rounds: measure the terrain of the points so far, and add the worst samples.
 */
#include "error.h"
#include "fit/choice.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum {
    MAX_SIDE = 1 << 16,
    MIN_QUOTA = 4,
    MIN_SAMPLES = 1 << 14,
};

/* drumlin_fit owns `marks` and the residual's misses; the rest is its caller's. */
struct fit {
    drumlin_engine *engine;
    const drumlin_settings *settings;
    struct residual residual;
    uint8_t *marks;
    drumlin_point *points;
    size_t count;
};

static drumlin_error check_raster(const drumlin_raster *raster, drumlin_fault *fault)
{
    if (raster->width < 1 || raster->width > MAX_SIDE)
        return drumlin_refuse(fault, "width", DRUMLIN_NO_INDEX, "must be from 1 to %d", MAX_SIDE);
    if (raster->height < 1 || raster->height > MAX_SIDE)
        return drumlin_refuse(fault, "height", DRUMLIN_NO_INDEX, "must be from 1 to %d", MAX_SIDE);
    if (!(raster->step.x > 0 && raster->step.y > 0))
        return drumlin_refuse(fault, "step", DRUMLIN_NO_INDEX, "must be above 0");
    const drumlin_xy last = raster_place(raster, raster->width - 1, raster->height - 1);
    if (!(raster->origin.x >= -DRUMLIN_MAX_XY && raster->origin.y >= -DRUMLIN_MAX_XY &&
          last.x <= DRUMLIN_MAX_XY && last.y <= DRUMLIN_MAX_XY))
        return drumlin_refuse(fault, "origin", DRUMLIN_NO_INDEX,
                              "must keep the raster within %.0f of 0", DRUMLIN_MAX_XY);
    for (size_t i = 0; i < raster->width * raster->height; i++)
        if (fabsf(raster->heights[i]) > DRUMLIN_MAX_Z)
            return drumlin_refuse(fault, "heights", i, "must be within %.0f of 0", DRUMLIN_MAX_Z);
    return DRUMLIN_OK;
}

static drumlin_error check_options(const drumlin_fit_options *options, drumlin_fault *fault)
{
    if (!(options->tolerance >= 0))
        return drumlin_refuse(fault, "tolerance", DRUMLIN_NO_INDEX, "must be at least 0");
    if (options->max_points < 1)
        return drumlin_refuse(fault, "max_points", DRUMLIN_NO_INDEX, "must be at least 1");
    return DRUMLIN_OK;
}

/* An error below this is the rounding of floats, which no point mends. */
static double rounding_error(const drumlin_raster *raster)
{
    float largest = 0;
    for (size_t i = 0; i < raster->width * raster->height; i++)
        if (fabsf(raster->heights[i]) > largest)
            largest = fabsf(raster->heights[i]);
    return 2 * FLT_EPSILON * largest;
}

static drumlin_error measure(struct fit *fit, size_t stride)
{
    drumlin_soup *soup = NULL;
    drumlin_error error = drumlin_soup_create(fit->settings, fit->points, fit->count, &soup);
    const drumlin_terrain terrain = {fit->engine, soup, fit->residual.options->background};
    const drumlin_fit_result so_far = {fit->count, fit->residual.max_error};
    if (!error)
        error = drumlin_residual_measure(&fit->residual, &terrain, stride, so_far);
    drumlin_soup_destroy(soup);
    return error;
}

/* While points are few, a few samples between them are enough to find the worst places. */
static size_t stride_for(const struct fit *fit)
{
    const drumlin_raster *raster = fit->residual.raster;
    const double wanted = fmax(MIN_SAMPLES, 64 * (double)fit->count);
    return (size_t)fmax(1, sqrt((double)(raster->width * raster->height) / wanted));
}

static size_t quota_for(const struct fit *fit)
{
    const size_t max_points = fit->residual.options->max_points, left = max_points - fit->count;
    size_t quota = (size_t)((double)fit->count * 0.25) + MIN_QUOTA;
    const size_t closing = left / 2 + max_points / 100 + 1;
    quota = quota < closing ? quota : closing;
    return quota < left ? quota : left;
}

static void add_points(struct fit *fit)
{
    struct residual *residual = &fit->residual;
    const drumlin_raster *raster = residual->raster;
    const double range = fit->settings->range / fmax(raster->step.x, raster->step.y);
    const double limit = fmin(range / 2, MAX_SIDE);
    const size_t chosen = drumlin_choose_points(raster, fit->marks, residual->misses,
                                                residual->miss_count, quota_for(fit), limit);
    for (const struct miss *miss = residual->misses; miss < residual->misses + chosen; miss++) {
        const drumlin_xy place = raster_place(raster, miss->i, miss->j);
        fit->points[fit->count++] =
            (drumlin_point){place.x, place.y, raster->heights[miss->j * raster->width + miss->i]};
    }
}

/* Points are only ever appended, so the best round's result is a prefix of the last one's. */
static drumlin_error run_rounds(struct fit *fit, drumlin_fit_result *best)
{
    const struct residual *residual = &fit->residual;
    *best = (drumlin_fit_result){0, INFINITY};
    for (size_t stride = SIZE_MAX;;) {
        const bool full = fit->count == residual->options->max_points;
        const size_t enough = full ? 1 : stride_for(fit);
        stride = enough < stride ? enough : stride;
        const drumlin_error error = measure(fit, stride);
        if (error)
            return error;
        if (stride == 1 && residual->max_error < best->max_error)
            *best = (drumlin_fit_result){fit->count, residual->max_error};
        if (residual->miss_count > 0 && !full)
            add_points(fit);
        else if (stride > 1)
            stride /= 2;
        else
            return DRUMLIN_OK;
    }
}

drumlin_error drumlin_fit(drumlin_engine *engine, const drumlin_settings *settings,
                          const drumlin_raster *raster, const drumlin_fit_options *options,
                          drumlin_point *points, drumlin_fit_result *result, drumlin_fault *fault)
{
    drumlin_error error = drumlin_settings_check(settings, fault);
    if (!error)
        error = check_raster(raster, fault);
    if (!error)
        error = check_options(options, fault);
    if (error)
        return error;
    uint8_t *marks = calloc(raster->width, raster->height);
    const double tolerance = fmax(options->tolerance, rounding_error(raster));
    struct fit fit = {
        engine, settings,
        .residual = {raster, options, marks, settings->spacing, .tolerance = tolerance},
        .marks = marks, .points = points};
    error = marks ? run_rounds(&fit, result) : DRUMLIN_NO_MEMORY;
    free(fit.residual.misses);
    free(marks);
    return error;
}
