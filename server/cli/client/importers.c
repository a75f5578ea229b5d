#include "cli/client/importers.h"

#include "base/name.h"

#include <math.h>
#include <string.h>

#define CENTIMETRES 100.0

static double span(const struct sheet *sheet, double samples)
{
    return (samples - 1) * sheet->step;
}

static double north_edge(const struct sheet *sheet)
{
    return sheet->y + span(sheet, sheet->height);
}

static double metres_per_code(const struct sheet *sheet)
{
    return (sheet->max - sheet->min) / UINT16_MAX;
}

/* To a millionth, which is as much as anyone will type. */
static double typed(double value)
{
    return round(value * 1e6) / 1e6 + 0.0;
}

static json_t *triple(double x, double y, double z)
{
    return json_pack("[fff]", typed(x), typed(y), typed(z));
}

/* x east, y up, z north. A code is a 65536th of the terrain's height. */
static json_t *unity(const struct sheet *sheet)
{
    double side = span(sheet, sheet->width);
    return json_pack("{ss sf ss sb so so}", "Depth", "Bit 16", "Resolution", sheet->width,
                     "Byte Order", "Windows", "Flip Vertically", false, "Terrain Size",
                     triple(side, 65536 * metres_per_code(sheet), side), "Position",
                     triple(sheet->x, sheet->min, sheet->y));
}

/* x east, y south, z up, in centimetres. A code is a 128th of the Z scale, and 32768 is zero. */
static json_t *unreal(const struct sheet *sheet)
{
    double step = CENTIMETRES * sheet->step, code = CENTIMETRES * metres_per_code(sheet);
    return json_pack("{sf sb so so}", "Overall Resolution", sheet->width, "Flip Y Axis", false,
                     "Scale", triple(step, step, 128 * code), "Location",
                     triple(CENTIMETRES * sheet->x, -CENTIMETRES * north_edge(sheet),
                            CENTIMETRES * sheet->min + 32768 * code));
}

/* x east, y up, z south. Terrain3D cannot be moved, and holds only regions near its origin. */
static json_t *godot(const struct sheet *sheet)
{
    bool raw = sheet->format->ranged;
    json_t *range = raw ? json_pack("[ff]", sheet->min, sheet->max) : NULL;
    json_t *size = raw ? json_pack("[ff]", sheet->width, sheet->height) : NULL;
    return json_pack("{sf sf s[ii] si si so* so*}", "region_size", fmin(sheet->width, 2048),
                     "vertex_spacing", sheet->step, "import_position", 0, 0, "import_scale", 1,
                     "height_offset", 0, "r16_range", range, "r16_size", size);
}

/* A grid with a vertex for each sample. Without interpolation each takes just its own pixel. */
static json_t *blender(const struct sheet *sheet)
{
    if (word_index("glb obj", sheet->format->name) >= 0)
        return json_object();
    bool coded = sheet->format->ranged;
    double wide = span(sheet, sheet->width), deep = span(sheet, sheet->height);
    return json_pack("{sf sf si so so ss si sf ss ss sb sb}", "X Subdivisions", sheet->width - 1,
                     "Y Subdivisions", sheet->height - 1, "Size", 1, "Location",
                     triple(sheet->x + wide / 2, sheet->y + deep / 2, coded ? sheet->min : 0),
                     "Scale", triple(wide, deep, 1), "Coordinates", "UV", "Midlevel", 0, "Strength",
                     coded ? typed(sheet->max - sheet->min) : 1, "Color Space", "Non-Color",
                     "Extension", "Extend", "Interpolation", false, "Clamp", false);
}

static const struct importer importers[] = {
    {"unity", "r16", (const int[]){33, 65, 129, 257, 513, 1025, 2049, 4097, 0}, false,
     "Terrain Settings > Import Raw, and the terrain's Transform", unity},
    {"unreal", "png r16", (const int[]){127, 253, 505, 1009, 2017, 4033, 8129, 0}, true,
     "Landscape > Import from File, and afterwards the actor's Transform", unreal},
    {"godot", "exr r16", (const int[]){64, 128, 256, 512, 1024, 2048, 4096, 8192, 0}, true,
     "Terrain3D's importer.tscn, whose origin will be the north-west corner", godot},
    {"blender", "exr tiff png glb obj", NULL, false,
     "Add > Mesh > Grid, its Transform, a Displace modifier, and that one's image texture",
     blender},
};

const struct importer *importer_find(const char *name)
{
    for (size_t i = 0; i < sizeof importers / sizeof *importers; i++)
        if (strcmp(importers[i].name, name) == 0)
            return &importers[i];
    return NULL;
}
