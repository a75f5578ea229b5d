/* Heights between the samples of a grid. */
#include "drumlin.h"
#include "error.h"

#include <math.h>

#define TAPS 4 /* samples along each axis that decide a result */

/* A value and its rate of change along x. The second pass carries the first one's slopes. */
struct dual {
    double value, dx;
};

/* A place between the middle two of four samples along one axis. */
struct taps {
    size_t index[TAPS];
    double t;
    bool beyond; /* the view ends before the place */
};

drumlin_error drumlin_filter_check(const drumlin_filter *filter, drumlin_fault *fault)
{
    if ((unsigned)filter->kind > DRUMLIN_FILTER_MONOTONE)
        return drumlin_refuse(fault, "filter", DRUMLIN_NO_INDEX,
                              "must be linear, bezier or monotone");
    if (filter->kind == DRUMLIN_FILTER_BEZIER && !(filter->scale >= 0 && filter->scale <= 1))
        return drumlin_refuse(fault, "scale", DRUMLIN_NO_INDEX, "must be from 0 to 1");
    return DRUMLIN_OK;
}

drumlin_rect drumlin_sample_support(double step, drumlin_xy place)
{
    const int64_t i = (int64_t)floor(place.x / step), j = (int64_t)floor(place.y / step);
    return (drumlin_rect){i - 1, j - 1, i + 2, j + 2};
}

static struct taps locate(double position, int64_t first, size_t count)
{
    const double low = (double)first, high = low + (double)(count - 1);
    const double within = fmin(fmax(position, low), high), cell = floor(within);
    const size_t middle = (size_t)(cell - low);
    struct taps taps = {.t = within - cell, .beyond = within != position};
    if (middle > 0 && middle == count - 1) /* the last sample takes the slope that leads to it */
        return (struct taps){
            {middle > 1 ? middle - 2 : 0, middle - 1, middle, middle}, 1, taps.beyond};
    for (size_t i = 0; i < TAPS; i++) {
        const size_t index = middle + i > 0 ? middle + i - 1 : 0;
        taps.index[i] = index < count ? index : count - 1;
    }
    return taps;
}

static struct dual difference(struct dual from, struct dual to)
{
    return (struct dual){to.value - from.value, to.dx - from.dx};
}

/* The handle at a sample, from the differences on its two sides. */
static struct dual handle(const drumlin_filter *filter, struct dual before, struct dual after)
{
    const bool monotone = filter->kind == DRUMLIN_FILTER_MONOTONE;
    const double scale = monotone ? 1.0 / 3 : filter->scale;
    if (monotone && before.value * after.value < 0)
        return (struct dual){0, 0};
    const struct dual smaller = fabs(before.value) <= fabs(after.value) ? before : after;
    return (struct dual){smaller.value * scale, smaller.dx * scale};
}

/* A sum of differences keeps flat ground exact, but may round at its far end. */
static struct dual advanced(const struct dual samples[TAPS], double t, double by, double dx_by)
{
    return t == 1 ? samples[2] : (struct dual){samples[1].value + by, samples[1].dx + dx_by};
}

/* Filters four samples along one axis. `slope` receives the rate of change along that axis. */
static struct dual interpolate(const drumlin_filter *filter, const struct taps *taps,
                               const struct dual samples[TAPS], double *slope)
{
    const struct dual rise = difference(samples[1], samples[2]);
    const double t = taps->t, u = 1 - t;
    if (filter->kind == DRUMLIN_FILTER_LINEAR) {
        *slope = rise.value;
        return advanced(samples, t, t * rise.value, t * rise.dx);
    }
    /* A sample on the view's edge has only one difference. */
    const bool first = taps->index[0] == taps->index[1], last = taps->index[2] == taps->index[3];
    const struct dual sa = handle(filter, first ? rise : difference(samples[0], samples[1]), rise);
    const struct dual sb = handle(filter, rise, last ? rise : difference(samples[2], samples[3]));
    const double of_rise = t * t * (3 - 2 * t), of_sa = 3 * t * u * u, of_sb = -3 * t * t * u;
    *slope =
        3 * (u * u * sa.value + 2 * t * u * (rise.value - sa.value - sb.value) + t * t * sb.value);
    return advanced(samples, t, of_rise * rise.value + of_sa * sa.value + of_sb * sb.value,
                    of_rise * rise.dx + of_sa * sa.dx + of_sb * sb.dx);
}

double drumlin_sample(const drumlin_view *view, const drumlin_filter *filter, drumlin_xy place,
                      drumlin_point *normal)
{
    const struct taps x = locate(place.x / view->step, view->i, view->width);
    const struct taps y = locate(place.y / view->step, view->j, view->height);
    struct dual column[TAPS];
    for (size_t j = 0; j < TAPS; j++) {
        const float *heights = view->heights + y.index[j] * view->width;
        struct dual row[TAPS];
        for (size_t i = 0; i < TAPS; i++)
            row[i] = (struct dual){heights[x.index[i]], 0};
        column[j].value = interpolate(filter, &x, row, &column[j].dx).value;
    }
    double dy;
    const struct dual height = interpolate(filter, &y, column, &dy);
    if (normal) {
        const double east = x.beyond ? 0 : height.dx / view->step;
        const double north = y.beyond ? 0 : dy / view->step;
        const double up = 1 / sqrt(1 + east * east + north * north);
        *normal = (drumlin_point){(0 - east) * up, (0 - north) * up, up};
    }
    return height.value;
}

void drumlin_sample_many(const drumlin_view *view, const drumlin_filter *filter,
                         const drumlin_xy *places, size_t count, double *heights,
                         drumlin_point *normals)
{
    for (size_t i = 0; i < count; i++)
        heights[i] = drumlin_sample(view, filter, places[i], normals ? &normals[i] : NULL);
}
