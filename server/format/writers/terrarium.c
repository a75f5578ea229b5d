/* Terrarium colours: the height is 256 R + G + B / 256 - 32768. */
#include "format/writers/image.h"
#include "format/writers/writers.h"

static uint32_t pixel(const struct scan *scan, size_t i, size_t *clipped)
{
    return quantise((scan->row[i] + 32768.0) * 256, 0xffffff, clipped);
}

bool write_terrarium(const struct raster *raster, FILE *out, size_t *clipped,
                     struct problem *problem)
{
    static const struct image_kind kind = {IMAGE_RGB_8, .pixel = pixel};
    return image_write(&kind, raster, out, clipped, problem);
}
