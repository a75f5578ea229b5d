#include "cli/client/extension.h"

#include <string.h>
#include <strings.h>

static const struct alias {
    const char *name, *meaning;
} aliases[] = {{"raw", "r16"}, {"r32", "f32"}, {"tif", "tiff"}};

const struct raster_format *format_named(const char *name)
{
    for (size_t i = 0; i < sizeof aliases / sizeof *aliases; i++)
        if (strcasecmp(aliases[i].name, name) == 0)
            name = aliases[i].meaning;
    const struct raster_format *format = raster_format_at(0);
    for (size_t i = 1; format && strcasecmp(format->name, name) != 0; i++)
        format = raster_format_at(i);
    return format;
}

const struct raster_format *format_of_path(const char *path)
{
    const struct raster_format *format = NULL;
    for (const char *dot = strchr(path, '.'); dot && !format; dot = strchr(dot + 1, '.'))
        format = format_named(dot + 1);
    return format;
}
