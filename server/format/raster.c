#include "format/raster.h"

#include "format/writers/writers.h"

#include <string.h>

static const struct raster_format formats[] = {
    {"f32", "application/octet-stream", .compressible = true, .tiled = true, .write = write_f32},
    {"r16", "application/octet-stream", .ranged = true, .compressible = true, .tiled = true,
     .write = write_r16},
    {"png", "image/png", .ranged = true, .tiled = true, .write = write_png},
    {"normal.png", "image/png", .margin = 1, .tiled = true, .write = write_normal},
    {"shade.png", "image/png", .margin = 1, .tiled = true, .write = write_shade},
    {"terrarium.png", "image/png", .tiled = true, .write = write_terrarium},
    {"mapbox.png", "image/png", .tiled = true, .write = write_mapbox},
    {"tiff", "image/tiff", .compressible = true, .write = write_tiff},
    {"exr", "image/x-exr", .write = write_exr},
    {"obj", "model/obj", .compressible = true, .write = write_obj},
    {"glb", "model/gltf-binary", .margin = 1, .compressible = true, .write = write_glb},
};

const struct raster_format *raster_format_at(size_t index)
{
    return index < sizeof formats / sizeof *formats ? &formats[index] : NULL;
}

const struct raster_format *raster_format_find(const char *name)
{
    for (size_t i = 0; raster_format_at(i); i++)
        if (strcmp(formats[i].name, name) == 0)
            return &formats[i];
    return NULL;
}
