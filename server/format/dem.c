#include "format/dem.h"

#include "format/readers/readers.h"
#include "format/text.h"

#include <stdlib.h>

static const struct dem_format {
    const char *name, *alias;
    bool (*recognise)(const struct dem_file *file); /* NULL for a format with no signature */
    dem_reader *read;
} formats[] = {
    {"f32", "r32", NULL, read_f32},          {"r16", "raw", NULL, read_r16},
    {"png", "png", recognise_png, read_png}, {"tiff", "tif", recognise_tiff, read_tiff},
    {"asc", "asc", recognise_asc, read_asc},
};

enum { FORMATS = sizeof formats / sizeof *formats };

static const struct dem_format *recognise(const struct dem_file *file)
{
    for (const struct dem_format *format = formats; format < formats + FORMATS; format++)
        if (format->recognise && format->recognise(file))
            return format;
    return NULL;
}

bool dem_recognise(const void *bytes, size_t size)
{
    return recognise(&(struct dem_file){bytes, .size = size}) != NULL;
}

static const struct dem_format *choose_format(const struct dem_file *file, struct problem *problem)
{
    const char *name = file->options->format;
    const struct dem_format *named = NULL, *seen = recognise(file);
    for (const struct dem_format *format = formats; name && format < formats + FORMATS; format++)
        if (text_is(text_of(name), format->name) || text_is(text_of(name), format->alias))
            named = format;
    if (name && !named)
        problem_set(problem, PROBLEM_BAD_PARAMETER, "format: must be f32, r16, png, tiff or asc");
    else if (named && seen && named != seen)
        problem_set(problem, PROBLEM_MALFORMED, "the file is %s, not %s", seen->name, named->name);
    else if (named && named->recognise && !seen)
        problem_set(problem, PROBLEM_MALFORMED, "the file does not start as %s does", named->name);
    else if (!named && !seen)
        problem_set(problem, PROBLEM_MALFORMED,
                    "the file is not a PNG, a TIFF or an ESRI ASCII grid; a raw one needs "
                    "format=f32 or format=r16");
    else
        return named ? named : seen;
    return NULL;
}

static double or_else(double value, double otherwise)
{
    return isnan(value) ? otherwise : value;
}

static bool place(const struct dem_options *options, struct dem *dem, struct problem *problem)
{
    dem->origin.x = or_else(options->x, dem->origin.x);
    dem->origin.y = or_else(options->y, dem->origin.y);
    dem->step.x = or_else(options->step, dem->step.x);
    dem->step.y = or_else(options->step, dem->step.y);
    const drumlin_box box = {dem->origin.x, dem->origin.y,
                             dem->origin.x + (double)(dem->width - 1) * dem->step.x,
                             dem->origin.y + (double)(dem->height - 1) * dem->step.y};
    if (!(dem->step.x > 0 && dem->step.y > 0))
        return FAIL(problem, PROBLEM_INVALID, "step: must be above 0");
    return (box.x0 >= -DRUMLIN_MAX_XY && box.y0 >= -DRUMLIN_MAX_XY && box.x1 <= DRUMLIN_MAX_XY &&
            box.y1 <= DRUMLIN_MAX_XY) ||
           FAIL(problem, PROBLEM_INVALID,
                "the raster runs from (%g, %g) to (%g, %g), but must be within %.0f of 0; "
                "give x, y or step",
                box.x0, box.y0, box.x1, box.y1, DRUMLIN_MAX_XY);
}

/* Turns stored values into heights, and finds their range. */
static bool convert(const struct dem_file *file, struct dem *dem, struct problem *problem)
{
    const float nodata = (float)file->options->nodata;
    dem->lowest = INFINITY;
    dem->highest = -INFINITY;
    for (size_t i = 0; i < dem->width * dem->height; i++) {
        const float stored = dem->heights[i];
        /* Tools mark gaps with the lowest float, often without saying so. */
        const bool gap = isnan(stored) || stored == nodata || (stored < -3e38F && !isinf(stored));
        const double height = gap ? NAN : file->offset + file->scale * stored;
        if (!gap && !(fabs(height) <= DRUMLIN_MAX_Z))
            return FAIL(problem, PROBLEM_INVALID,
                        "row %zu, column %zu: the height is %g, but must be within %.0f of 0; "
                        "check the format, or give nodata",
                        i / dem->width + 1, i % dem->width + 1, height, DRUMLIN_MAX_Z);
        dem->heights[i] = (float)height;
        dem->lowest = dem->heights[i] < dem->lowest ? dem->heights[i] : dem->lowest;
        dem->highest = dem->heights[i] > dem->highest ? dem->heights[i] : dem->highest;
    }
    return dem->lowest <= dem->highest ||
           FAIL(problem, PROBLEM_INVALID, "every sample is marked as having no data");
}

static bool map_codes(struct dem_file *file, struct problem *problem)
{
    const struct dem_options *options = file->options;
    const bool asked = !isnan(options->min) || !isnan(options->max);
    if (!asked && !file->needs_range)
        return true;
    if (!file->top_code)
        return FAIL(problem, PROBLEM_BAD_PARAMETER,
                    "min, max: the file holds true heights, which need no range");
    const double min = or_else(options->min, options->default_min);
    const double max = or_else(options->max, options->default_max);
    file->offset = min;
    file->scale = (max - min) / file->top_code;
    return min < max || FAIL(problem, PROBLEM_BAD_PARAMETER,
                             "min, max: give the heights of the codes 0 and %u, with min below max",
                             file->top_code);
}

static void reverse_rows(struct dem *dem)
{
    for (size_t j = 0; j < dem->height / 2; j++) {
        float *a = dem->heights + j * dem->width;
        float *b = dem->heights + (dem->height - 1 - j) * dem->width;
        for (size_t i = 0; i < dem->width; i++) {
            const float height = a[i];
            a[i] = b[i];
            b[i] = height;
        }
    }
}

bool dem_read(const void *bytes, size_t size, const struct dem_options *options, struct dem *dem,
              struct problem *problem)
{
    struct dem_file file = {bytes, size, options, .scale = 1};
    *dem = (struct dem){.step = {options->default_step, options->default_step}};
    if (size == 0)
        return FAIL(problem, PROBLEM_MALFORMED, "the file is empty");
    const struct dem_format *format = choose_format(&file, problem);
    if (!format || !format->read(&file, dem, problem) || !place(options, dem, problem) ||
        !map_codes(&file, problem) || !convert(&file, dem, problem)) {
        dem_free(dem);
        return false;
    }
    dem->format = format->name;
    if (file.north_first != options->flip)
        reverse_rows(dem);
    return true;
}

void dem_free(struct dem *dem)
{
    free(dem->heights);
    *dem = (struct dem){0};
}
