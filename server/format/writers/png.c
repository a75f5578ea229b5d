/* Heights as 16-bit greys. */
#include "format/writers/image.h"
#include "format/writers/writers.h"

static uint32_t pixel(const struct scan *scan, size_t i, size_t *clipped)
{
    return quantise_in_range(scan->raster, scan->row[i], clipped);
}

bool write_png(const struct raster *raster, FILE *out, size_t *clipped, struct problem *problem)
{
    static const struct image_kind kind = {IMAGE_GREY_16, .pixel = pixel};
    return image_write(&kind, raster, out, clipped, problem);
}
