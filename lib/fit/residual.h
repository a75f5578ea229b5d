/* Where, and by how much, a terrain misses a raster. */
#ifndef DRUMLIN_FIT_RESIDUAL_H
#define DRUMLIN_FIT_RESIDUAL_H

#include "fit/public.h"

/* A sample of the raster, and the terrain's distance from it. */
struct miss {
    uint32_t i, j;
    float error;
};

/* The fit owns it. It borrows the first three fields. */
struct residual {
    const drumlin_raster *raster;
    const drumlin_fit_options *options;
    const uint8_t *marks; /* an enum mark for each sample */
    double spacing;       /* the world's */
    double tolerance;

    /* Of the last measurement. Each small square of samples has one miss at most: its worst sample
     * beyond the tolerance that is not a control point. */
    double max_error;
    struct miss *misses;
    size_t miss_count, miss_capacity;
};

static inline drumlin_xy raster_place(const drumlin_raster *raster, size_t i, size_t j)
{
    return (drumlin_xy){raster->origin.x + (double)i * raster->step.x,
                        raster->origin.y + (double)j * raster->step.y};
}

/* Measures every `stride`-th sample of every `stride`-th row. Reports `so_far` to the options'
 * callback as it goes. */
drumlin_error drumlin_residual_measure(struct residual *residual, const drumlin_terrain *terrain,
                                       size_t stride, drumlin_fit_result so_far);

#endif
