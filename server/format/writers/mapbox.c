/* Mapbox Terrain-RGB: the height is (65536 R + 256 G + B) / 10 - 10000. */
#include "format/writers/image.h"
#include "format/writers/writers.h"

static uint32_t pixel(const struct scan *scan, size_t i, size_t *clipped)
{
    return quantise((scan->row[i] + 10000.0) * 10, 0xffffff, clipped);
}

bool write_mapbox(const struct raster *raster, FILE *out, size_t *clipped, struct problem *problem)
{
    static const struct image_kind kind = {IMAGE_RGB_8, .pixel = pixel};
    return image_write(&kind, raster, out, clipped, problem);
}
