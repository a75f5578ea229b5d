/* Writing a grid of heights as a file. A format is one file in writers/ and one row in raster.c. */
#ifndef FORMAT_RASTER_H
#define FORMAT_RASTER_H

#include "base/problem.h"

#include <stdio.h>

/* Heights to write, fetched a row at a time so that no writer needs them all in memory. */
struct raster {
    size_t width, height;
    double x, y, step; /* the south-west sample and the distance to the next, in metres */
    double min, max;   /* the heights that 0 and 65535 stand for */
    bool flip;         /* reverse the format's usual order of rows */
    bool masked;       /* NaN marks samples outside a preview's hull; images get an alpha channel */

    /* Row `j`, counted from the south, or NULL with the problem filled. For a format with a
     * `margin`, j runs from -1 to `height`, and elements -1 and `width` are there too; those are
     * NaN only where the nearest sample inside is masked too. The last three rows that were fetched
     * stay valid. Rows are cheapest in order, in either direction. */
    const float *(*row)(void *source, ptrdiff_t j, struct problem *problem);
    void *source;
};

struct raster_format {
    const char *name; /* the extension, such as "normal.png" */
    const char *media_type;
    unsigned margin;   /* 1 if it needs a ring of samples beyond the edge, for slopes; else 0 */
    bool ranged;       /* it maps `min`...`max` to 16 bits */
    bool compressible; /* gzip makes it notably smaller */
    bool tiled;        /* it is offered for tiles as well as for heightmaps */

    /* `out` is empty, and can seek. Adds the number of samples that the format could not hold, and
     * clamped, to `clipped`. Equal rasters give equal bytes. */
    bool (*write)(const struct raster *raster, FILE *out, size_t *clipped, struct problem *problem);
};

/* NULL if there is no such format. */
const struct raster_format *raster_format_find(const char *name);

/* The formats in turn, then NULL. */
const struct raster_format *raster_format_at(size_t index);

#endif
