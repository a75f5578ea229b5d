#include "format/readers/georeference.h"

#include "format/number.h"

#include <string.h>

#define FOOT 0.3048
#define SURVEY_FOOT (1200.0 / 3937)

/* Pixel (i, j) is at `corner` + (i, j) * `step`. */
struct mapping {
    drumlin_xy corner, step;
    bool turned;
};

/* NULL unless the tag has at least `least` values. */
static const void *get_values(TIFF *tiff, uint32_t tag, uint32_t least, uint32_t *count)
{
    void *values;
    return TIFFGetField(tiff, tag, count, &values) && *count >= least ? values : NULL;
}

/* 0 if there is no such key. After a header, each has a name, a place, a count and a value. */
static unsigned get_key(TIFF *tiff, unsigned key)
{
    uint32_t count;
    const uint16_t *keys = get_values(tiff, TAG_GEO_KEYS, 4, &count);
    for (uint32_t i = 4; keys && i + 4 <= count; i += 4)
        if (keys[i] == key && keys[i + 1] == 0)
            return keys[i + 3];
    return 0;
}

static struct text get_text(TIFF *tiff, uint32_t tag)
{
    uint32_t count;
    const char *text = get_values(tiff, tag, 1, &count);
    return text ? (struct text){text, text + strnlen(text, count)} : text_of("");
}

static const char *find(struct text text, const char *string)
{
    return memmem(text.start, text_size(text), string, strlen(string));
}

/* A file may leave its units to the EPSG register, whose names show them too, as in "NAD83 /
 * Arizona East (ft) + NAVD88 height (ft)". */
static unsigned cited_unit(TIFF *tiff, bool vertical)
{
    const struct text citation = get_text(tiff, TAG_GEO_TEXT);
    const char *plus = find(citation, " + "), *middle = plus ? plus : citation.end;
    const struct text name =
        vertical ? (struct text){middle, citation.end} : (struct text){citation.start, middle};
    if (find(name, "(ft)"))
        return UNIT_FOOT;
    return find(name, "(ftUS)") ? UNIT_SURVEY_FOOT : UNIT_METRE;
}

static double metres_per_unit(TIFF *tiff, unsigned key)
{
    const unsigned stated = get_key(tiff, key);
    const unsigned unit = stated ? stated : cited_unit(tiff, key == KEY_VERTICAL_UNITS);
    if (unit == UNIT_FOOT)
        return FOOT;
    return unit == UNIT_SURVEY_FOOT ? SURVEY_FOOT : 1;
}

static bool get_mapping(TIFF *tiff, struct mapping *mapping)
{
    uint32_t count;
    const double *matrix = get_values(tiff, TAG_TRANSFORMATION, 16, &count);
    const double *scale = get_values(tiff, TAG_PIXEL_SCALE, 2, &count);
    const double *tie = get_values(tiff, TAG_TIEPOINT, 6, &count);
    if (scale && tie)
        *mapping = (struct mapping){
            .corner = {tie[3] - tie[0] * scale[0], tie[4] + tie[1] * fabs(scale[1])},
            .step = {scale[0], -fabs(scale[1])}};
    else if (matrix)
        *mapping = (struct mapping){
            {matrix[3], matrix[7]}, {matrix[0], matrix[5]}, matrix[1] != 0 || matrix[4] != 0};
    return (scale && tie) || matrix;
}

/* On the WGS 84 ellipsoid. */
static drumlin_xy metres_per_degree(double latitude)
{
    const double radian = M_PI / 180, radius = 6378137, eccentricity_squared = 0.00669437999014;
    const double sine = sin(latitude * radian), w = 1 - eccentricity_squared * sine * sine;
    const double across = radian * radius / sqrt(w);
    return (drumlin_xy){across * cos(latitude * radian), across * (1 - eccentricity_squared) / w};
}

bool georeference_place(TIFF *tiff, struct dem_file *file, struct dem *dem, struct problem *problem)
{
    struct mapping mapping;
    file->north_first = true;
    if (!get_mapping(tiff, &mapping))
        return true;
    if (mapping.turned || mapping.step.x < 0)
        return !isnan(file->options->step) ||
               FAIL(
                   problem, PROBLEM_INVALID,
                   "the GeoTIFF is turned or mirrored; warp it to north up, or give x, y and step");
    /* A raster whose tags say that it is south first is that already, flipped or not. */
    file->north_first = mapping.step.y < 0 || file->options->flip;
    const double inset = get_key(tiff, KEY_RASTER_TYPE) == RASTER_PIXEL_IS_POINT ? 0 : 0.5;
    const double rows = (double)(dem->height - 1), south_row = mapping.step.y < 0 ? rows : 0;
    const drumlin_xy origin = {mapping.corner.x + inset * mapping.step.x,
                               mapping.corner.y + (south_row + inset) * mapping.step.y};
    const drumlin_xy step = {mapping.step.x, fabs(mapping.step.y)};
    if (get_key(tiff, KEY_MODEL_TYPE) == MODEL_GEOGRAPHIC) {
        const drumlin_xy degree = metres_per_degree(origin.y + rows / 2 * step.y);
        dem->step = (drumlin_xy){step.x * degree.x, step.y * degree.y};
    } else {
        const double unit = metres_per_unit(tiff, KEY_LINEAR_UNITS);
        dem->origin = (drumlin_xy){origin.x * unit, origin.y * unit};
        dem->step = (drumlin_xy){step.x * unit, step.y * unit};
    }
    return true;
}

/* The content of GDAL's `<Item name="SCALE" sample="0" role="scale">0.1</Item>`, by its end. */
static struct text get_item(TIFF *tiff, const char *ending)
{
    const struct text metadata = get_text(tiff, TAG_GDAL_METADATA);
    const char *start = find(metadata, ending);
    const char *end = start ? memchr(start, '<', (size_t)(metadata.end - start)) : NULL;
    return end ? (struct text){start + strlen(ending), end} : text_of("");
}

static double number_or(struct text text, double otherwise)
{
    double value;
    return number_read(text_trim(text), '.', &value) ? value : otherwise;
}

double georeference_values(TIFF *tiff, struct dem_file *file)
{
    const struct text name = get_item(tiff, "role=\"unittype\">");
    const bool feet = text_is(name, "ft") || text_is(name, "foot") || text_is(name, "feet");
    const double unit = feet ? FOOT : metres_per_unit(tiff, KEY_VERTICAL_UNITS);
    file->scale = unit * number_or(get_item(tiff, "role=\"scale\">"), 1);
    file->offset = unit * number_or(get_item(tiff, "role=\"offset\">"), 0);
    return number_or(get_text(tiff, TAG_GDAL_NODATA), NAN);
}
