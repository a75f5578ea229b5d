/* What a file's name says of its format. */
#ifndef CLI_CLIENT_EXTENSION_H
#define CLI_CLIENT_EXTENSION_H

#include "format/raster.h"

/* The heightmap format of this name or alias, in any case; or NULL. */
const struct raster_format *format_named(const char *name);

/* The one with the longest extension that ends the path, such as normal.png; or NULL. */
const struct raster_format *format_of_path(const char *path);

#endif
