/* A normal map: red is east, green is north and blue is up, each from -1 at 0 to 1 at 255. */
#include "format/writers/image.h"
#include "format/writers/writers.h"

static uint32_t pixel(const struct scan *scan, size_t i, size_t *clipped)
{
    const drumlin_point normal = scan_normal(scan, i);
    return quantise(127.5 * (normal.x + 1), UINT8_MAX, clipped) << 16 |
           quantise(127.5 * (normal.y + 1), UINT8_MAX, clipped) << 8 |
           quantise(127.5 * (normal.z + 1), UINT8_MAX, clipped);
}

bool write_normal(const struct raster *raster, FILE *out, size_t *clipped, struct problem *problem)
{
    static const struct image_kind kind = {IMAGE_RGB_8, .slopes = true, .pixel = pixel};
    return image_write(&kind, raster, out, clipped, problem);
}
