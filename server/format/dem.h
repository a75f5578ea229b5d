/* Reading a digital elevation model: a heightmap made elsewhere. A format is one file in readers/
 * and one row in dem.c. */
#ifndef FORMAT_DEM_H
#define FORMAT_DEM_H

#include "base/problem.h"

#include <math.h>

#define DEM_MAX_SIDE 8193

/* What a user says of a file, checked here. Start from DEM_OPTIONS_NONE: NULL, 0 for a size and NaN
 * for a length all mean "not said". */
struct dem_options {
    const char *format;   /* "f32", "r16", "png", "tiff", "asc"; else recognised from the bytes */
    size_t width, height; /* of a raw file; one that is left out follows from the file's length */
    double x, y, step;    /* overrule the file's south-west sample and step */
    double min, max;      /* the heights of the lowest and highest code of "r16" and "png" */
    double nodata;        /* a stored value that marks no data, besides the file's own */
    bool flip;            /* the rows are in the reverse of the format's usual order */

    /* Not the user's: what holds where neither the user nor the file says. */
    double default_step, default_min, default_max;
};

#define DEM_OPTIONS_NONE                                                                           \
    ((struct dem_options){.x = NAN,                                                                \
                          .y = NAN,                                                                \
                          .step = NAN,                                                             \
                          .min = NAN,                                                              \
                          .max = NAN,                                                              \
                          .nodata = NAN,                                                           \
                          .default_step = 1,                                                       \
                          .default_min = NAN,                                                      \
                          .default_max = NAN})

/* Its holder owns `heights`. */
struct dem {
    const char *format;
    float *heights; /* x fastest, south row first; NaN for no data, but never all NaN */
    size_t width, height;
    drumlin_xy origin; /* the south-west sample in metres; (0, 0) where nobody says */
    drumlin_xy step;
    double lowest, highest; /* of the heights, which are within DRUMLIN_MAX_Z */
};

/* Whether the bytes start as a PNG, a TIFF or an ASCII grid does. */
bool dem_recognise(const void *bytes, size_t size);

/* A failure leaves nothing to free. */
bool dem_read(const void *bytes, size_t size, const struct dem_options *options, struct dem *dem,
              struct problem *problem);
void dem_free(struct dem *dem);

#endif
