/* A hillshade, lit from the north-west at 45 degrees above the horizon. */
#include "format/writers/image.h"
#include "format/writers/writers.h"

static uint32_t pixel(const struct scan *scan, size_t i, size_t *clipped)
{
    const drumlin_point normal = scan_normal(scan, i);
    const double light = (normal.y - normal.x) / 2 + normal.z * M_SQRT1_2;
    return light > 0 ? quantise(light * UINT8_MAX, UINT8_MAX, clipped) : 0;
}

bool write_shade(const struct raster *raster, FILE *out, size_t *clipped, struct problem *problem)
{
    static const struct image_kind kind = {IMAGE_GREY_8, .slopes = true, .pixel = pixel};
    return image_write(&kind, raster, out, clipped, problem);
}
