#include "format/readers/readers.h"

#include <stdlib.h>

bool dem_set_size(const struct dem_file *file, struct dem *dem, size_t width, size_t height,
                  struct problem *problem)
{
    const struct dem_options *options = file->options;
    if (width > DEM_MAX_SIDE || height > DEM_MAX_SIDE)
        return FAIL(problem, PROBLEM_TOO_LARGE,
                    "the raster has %zu x %zu samples, and the limit is %d x %d", width, height,
                    DEM_MAX_SIDE, DEM_MAX_SIDE);
    if (width == 0 || height == 0)
        return FAIL(problem, PROBLEM_MALFORMED, "the raster has no samples");
    if ((options->width && options->width != width) ||
        (options->height && options->height != height))
        return FAIL(problem, PROBLEM_BAD_PARAMETER, "width, height: the file has %zu x %zu samples",
                    width, height);
    dem->width = width;
    dem->height = height;
    return true;
}

bool dem_set_raw_size(const struct dem_file *file, struct dem *dem, size_t sample_size,
                      struct problem *problem)
{
    const size_t samples = (file->size + sample_size - 1) / sample_size;
    size_t width = file->options->width, height = file->options->height;
    if (!width && !height) {
        width = height = (size_t)sqrt((double)samples);
        if (width * height * sample_size != file->size)
            return FAIL(problem, PROBLEM_MALFORMED,
                        "%zu bytes are no square of %zu-byte samples; give width and height",
                        file->size, sample_size);
    } else if (!width) {
        width = (samples - 1) / height + 1;
    } else if (!height) {
        height = (samples - 1) / width + 1;
    }
    return dem_set_size(file, dem, width, height, problem) &&
           (width * height * sample_size == file->size ||
            FAIL(problem, PROBLEM_MALFORMED,
                 "the file has %zu bytes, but %zu x %zu samples of %zu bytes make %zu", file->size,
                 width, height, sample_size, width * height * sample_size));
}

bool dem_allocate(struct dem *dem, struct problem *problem)
{
    dem->heights = malloc(dem->width * dem->height * sizeof *dem->heights);
    return dem->heights || fail_memory(problem);
}

bool dem_fail_colour(size_t column, size_t row, struct problem *problem)
{
    return FAIL(problem, PROBLEM_INVALID,
                "row %zu, column %zu: the image is in colour, and a heightmap is grey", row + 1,
                column + 1);
}
