/* A writer's walk over the rows of a raster, and what it derives from them. */
#ifndef FORMAT_WRITERS_SCAN_H
#define FORMAT_WRITERS_SCAN_H

#include "format/raster.h"

#include <math.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Little-endian formats are written as their numbers lie in memory."
#endif

/* A writer sets the first three fields. The rows are borrowed from the raster. */
struct scan {
    const struct raster *raster;
    bool north_first;
    bool slopes; /* fetch the rows on either side too */
    size_t rows_done;
    const float *row, *south, *north;
};

/* Moves to the next row, which must exist. */
bool scan_next(struct scan *scan, struct problem *problem);

/* The unit normal at sample `i` of the row, which is straight up where that is masked. */
drumlin_point scan_normal(const struct scan *scan, size_t i);

/* The whole number from 0 to `top` that is nearest to `value`, and 0 for NaN. */
static inline uint32_t quantise(double value, uint32_t top, size_t *clipped)
{
    const double raised = value + 0.5;
    if (raised >= 0 && raised < top + 1.0)
        return (uint32_t)raised;
    if (!isnan(value))
        ++*clipped;
    return value > 0 ? top : 0;
}

static inline uint16_t quantise_in_range(const struct raster *raster, float height, size_t *clipped)
{
    const double share = (height - raster->min) / (raster->max - raster->min);
    return (uint16_t)quantise(share * UINT16_MAX, UINT16_MAX, clipped);
}

#endif
