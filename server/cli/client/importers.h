/* What engines and modellers expect of a heightmap. An importer is one function and one row in
 * importers.c. */
#ifndef CLI_CLIENT_IMPORTERS_H
#define CLI_CLIENT_IMPORTERS_H

#include "format/raster.h"

#include <jansson.h>

#define IMPORTER_NAMES "unity, unreal, godot or blender"

/* A heightmap, as the daemon's headers describe it. */
struct sheet {
    const struct raster_format *format;
    double x, y, step, width, height;
    double min, max; /* the heights of the codes 0 and 65535; NaN in other formats */
};

struct importer {
    const char *name;
    const char *formats; /* those it reads, with spaces between */
    const int *sides;    /* its square sizes, rising and ended by 0; NULL if any size will do */
    bool raw_north_first;
    const char *place; /* where in it the settings go */

    /* The settings, by the names that it shows and in their order; or NULL. */
    json_t *(*settings)(const struct sheet *sheet);
};

/* NULL if there is no such importer. */
const struct importer *importer_find(const char *name);

#endif
