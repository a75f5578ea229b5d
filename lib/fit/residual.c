#include "fit/residual.h"

#include "array.h"
#include "fit/choice.h"

#include <math.h>
#include <stdlib.h>

enum {
    SQUARE = 4,             /* measured samples along a side of a square that has one miss */
    BAND_SAMPLES = 1 << 21, /* about how many heights are held at once */
};

/* Some rows of the measured samples, and the terrain's heights there. */
struct band {
    size_t stride, width, first_row, rows;
    float *heights;
};

/* Whether a length is a whole number of samples, to well within what the engine resolves. */
static bool count_samples(double length, double spacing, double repeats, int64_t *samples)
{
    const double exact = length / spacing, whole = round(exact);
    *samples = fabs(whole) < 0x1p50 ? (int64_t)whole : 0;
    return fabs(exact - (double)*samples) * repeats < 0x1p-20;
}

/* False if the band is off the world's sample grid. */
static bool band_as_grid(const struct residual *residual, const struct band *band,
                         drumlin_grid *grid)
{
    const drumlin_raster *raster = residual->raster;
    const double spacing = residual->spacing;
    int64_t i, j, step_x, step_y;
    if (!count_samples(raster->origin.x, spacing, 1, &i) ||
        !count_samples(raster->origin.y, spacing, 1, &j) ||
        !count_samples(raster->step.x, spacing, (double)raster->width, &step_x) ||
        !count_samples(raster->step.y, spacing, (double)raster->height, &step_y) ||
        step_x != step_y || step_x == 0)
        return false;
    const int64_t stride = step_x * (int64_t)band->stride;
    *grid =
        (drumlin_grid){i, j + (int64_t)band->first_row * stride, stride, band->width, band->rows};
    return true;
}

static drumlin_error probe_band(const drumlin_raster *raster, const drumlin_terrain *terrain,
                                const struct band *band)
{
    const size_t count = band->width * band->rows;
    drumlin_xy *places = malloc(count * sizeof *places);
    double *heights = malloc(count * sizeof *heights);
    drumlin_error error = places && heights ? DRUMLIN_OK : DRUMLIN_NO_MEMORY;
    for (size_t j = 0; j < band->rows && !error; j++)
        for (size_t i = 0; i < band->width; i++)
            places[j * band->width + i] =
                raster_place(raster, i * band->stride, (band->first_row + j) * band->stride);
    if (!error)
        error = drumlin_terrain_probe(terrain, places, count, heights, NULL);
    for (size_t i = 0; i < count && !error; i++)
        band->heights[i] = (float)heights[i];
    free(places);
    free(heights);
    return error;
}

/* The worst sample of a square that is not a control point. NaN, for no data, is never worse. */
static struct miss measure_square(struct residual *residual, const struct band *band, size_t left,
                                  size_t bottom)
{
    const drumlin_raster *raster = residual->raster;
    struct miss worst = {0};
    for (size_t row = bottom; row < bottom + SQUARE && row < band->rows; row++)
        for (size_t column = left; column < left + SQUARE && column < band->width; column++) {
            const size_t i = column * band->stride, j = (band->first_row + row) * band->stride;
            const size_t sample = j * raster->width + i;
            const float error =
                fabsf(raster->heights[sample] - band->heights[row * band->width + column]);
            if (error > residual->max_error)
                residual->max_error = error;
            if (error > worst.error && residual->marks[sample] != MARK_POINT)
                worst = (struct miss){(uint32_t)i, (uint32_t)j, error};
        }
    return worst;
}

static drumlin_error measure_band(struct residual *residual, const drumlin_terrain *terrain,
                                  const struct band *band)
{
    drumlin_grid grid;
    const drumlin_error error = band_as_grid(residual, band, &grid)
                                    ? drumlin_terrain_grid(terrain, &grid, band->heights)
                                    : probe_band(residual->raster, terrain, band);
    for (size_t bottom = 0; bottom < band->rows && !error; bottom += SQUARE) {
        struct miss *misses =
            drumlin_array_grow(residual->misses, &residual->miss_capacity,
                               residual->miss_count + band->width / SQUARE + 1, sizeof *misses);
        if (!misses)
            return DRUMLIN_NO_MEMORY;
        residual->misses = misses;
        for (size_t left = 0; left < band->width; left += SQUARE) {
            const struct miss miss = measure_square(residual, band, left, bottom);
            if (miss.error > residual->tolerance)
                misses[residual->miss_count++] = miss;
        }
    }
    return error;
}

drumlin_error drumlin_residual_measure(struct residual *residual, const drumlin_terrain *terrain,
                                       size_t stride, drumlin_fit_result so_far)
{
    const drumlin_fit_options *options = residual->options;
    const size_t width = (residual->raster->width - 1) / stride + 1;
    const size_t height = (residual->raster->height - 1) / stride + 1;
    const size_t band_rows = (BAND_SAMPLES / width / SQUARE + 1) * SQUARE;
    struct band band = {stride, width, .rows = band_rows < height ? band_rows : height};
    band.heights = malloc(width * band.rows * sizeof *band.heights);
    drumlin_error error = band.heights ? DRUMLIN_OK : DRUMLIN_NO_MEMORY;
    residual->max_error = 0;
    residual->miss_count = 0;
    for (; band.first_row < height && !error; band.first_row += band.rows) {
        if (band.rows > height - band.first_row)
            band.rows = height - band.first_row;
        const bool proceed = !options->progress || options->progress(options->context, so_far);
        error = proceed ? measure_band(residual, terrain, &band) : DRUMLIN_STOPPED;
    }
    free(band.heights);
    return error;
}
