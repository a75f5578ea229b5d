/* The PNG encoder behind every format that is a PNG. */
#ifndef FORMAT_WRITERS_IMAGE_H
#define FORMAT_WRITERS_IMAGE_H

#include "format/writers/scan.h"

struct image_kind {
    enum { IMAGE_GREY_8, IMAGE_GREY_16, IMAGE_RGB_8 } pixels;
    bool slopes;

    /* The pixel for sample `i` of the scan's row: a grey, or 0xRRGGBB. */
    uint32_t (*pixel)(const struct scan *scan, size_t i, size_t *clipped);
};

bool image_write(const struct image_kind *kind, const struct raster *raster, FILE *out,
                 size_t *clipped, struct problem *problem);

#endif
