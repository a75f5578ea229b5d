/* Heights on a grid of samples. A span is a range of the grid's columns and rows. */
#include "kriging/far_field.h"
#include "kriging/kriging.h"

#include <string.h>

/* The largest |index| of a sample. */
#define MAX_SAMPLE ((int64_t)1 << (WORLD_SHIFT - 1 - SAMPLE_SHIFT))

struct grid_request {
    struct request request;
    int64_t step; /* in ticks */
    size_t width;
    float *heights;
};

/* One tile's sums while its layers are added. */
struct canvas {
    const struct grid_request *grid;
    const struct tile *tile;
    struct blend blend;
    drumlin_counters work;
    double sums[DRUMLIN_BLOCK][DRUMLIN_BLOCK];
};

static int64_t column_x(const struct grid_request *grid, size_t column)
{
    return grid->request.bounds.x0 + (int64_t)column * grid->step;
}

static int64_t row_y(const struct grid_request *grid, size_t row)
{
    return grid->request.bounds.y0 + (int64_t)row * grid->step;
}

/* The first of the lines from `low` up to `high` that is at least `offset` from line 0. */
static size_t first_line(int64_t offset, int64_t step, size_t low, size_t high)
{
    size_t line = offset > 0 ? (size_t)((offset + step - 1) / step) : 0;
    return line < low ? low : line > high ? high : line;
}

static void divide(struct request *request, struct square square, struct span span,
                   struct span quarters[4])
{
    const int64_t step = ((struct grid_request *)request)->step;
    const struct square north_east = square_quarter(square, 3);
    size_t x = first_line(north_east.x - request->bounds.x0, step, span.x0, span.x1);
    size_t y = first_line(north_east.y - request->bounds.y0, step, span.y0, span.y1);
    quarters[0] = (struct span){span.x0, x, span.y0, y};
    quarters[1] = (struct span){x, span.x1, span.y0, y};
    quarters[2] = (struct span){span.x0, x, y, span.y1};
    quarters[3] = (struct span){x, span.x1, y, span.y1};
}

/* Every height goes through here, so that level ground has the same bits however it was found. */
static float height_of(const struct request *request, double sum)
{
    return (float)(request->terrain->soup->lattice.settings.base + sum);
}

static void flatten(const struct request *request, struct span span)
{
    const struct grid_request *grid = (const struct grid_request *)request;
    const float base = height_of(request, 0);
    for (size_t j = span.y0; j < span.y1; j++)
        for (size_t i = span.x0; i < span.x1; i++)
            grid->heights[j * grid->width + i] = base;
}

/* Sets a mesh's sums to the far field, which is known at every sample of `square`. */
static void pick_samples(const struct grid_request *grid, struct square square, struct span span,
                         const double *far, const struct mesh *mesh)
{
    const size_t stride = (size_t)(grid->step >> SAMPLE_SHIFT);
    far += ((row_y(grid, span.y0) - square.y) >> SAMPLE_SHIFT) * DRUMLIN_BLOCK +
           ((column_x(grid, span.x0) - square.x) >> SAMPLE_SHIFT);
    for (size_t j = 0; j < mesh->height; j++)
        for (size_t i = 0; i < mesh->width; i++)
            mesh->sums[j * DRUMLIN_BLOCK + i] = far[(j * DRUMLIN_BLOCK + i) * stride];
}

/* Adds the canvas's blend, which is that of `layer`, to its sums. */
static void paint(struct canvas *canvas, const struct layer *layer)
{
    const struct grid_request *grid = canvas->grid;
    const struct span span = layer->span, whole = canvas->tile->span;
    const struct square cell = layer->cell;
    const struct square square = cell.shift > BLOCK_SHIFT ? canvas->tile->square : cell;
    _Alignas(64) double far[DRUMLIN_BLOCK * DRUMLIN_BLOCK], sums[DRUMLIN_BLOCK * DRUMLIN_BLOCK];
    double u[DRUMLIN_BLOCK] = {0}, v[DRUMLIN_BLOCK] = {0};
    const struct mesh mesh = {u, v, span.x1 - span.x0, span.y1 - span.y0, sums};
    const double per_cell = 1 / (double)ticks(cell.shift);
    for (size_t i = 0; i < mesh.width; i++)
        u[i] = (double)(column_x(grid, span.x0 + i) - cell.x) * per_cell;
    for (size_t j = 0; j < mesh.height; j++)
        v[j] = (double)(row_y(grid, span.y0 + j) - cell.y) * per_cell;
    memset(sums, 0, mesh.height * DRUMLIN_BLOCK * sizeof *sums);
    if (square.shift >= FAR_SHIFT &&
        drumlin_far_field(grid->request.terrain, &canvas->blend, cell, square, far, &canvas->work))
        pick_samples(grid, square, span, far, &mesh);
    grid->request.terrain->engine->kernel->sweep(&canvas->blend.field, &mesh);
    grid->request.terrain->engine->kernel->sweep(&canvas->blend.levels, &mesh);
    count_pairs(&canvas->work, canvas->blend.field.count * mesh.width * mesh.height);
    for (size_t j = 0; j < mesh.height; j++)
        for (size_t i = 0; i < mesh.width; i++)
            canvas->sums[span.y0 - whole.y0 + j][span.x0 - whole.x0 + i] +=
                sums[j * DRUMLIN_BLOCK + i];
}

static drumlin_error evaluate(const struct request *request, const struct tile *tile,
                              const struct layer *layers, const struct patch *patches)
{
    const struct grid_request *grid = (const struct grid_request *)request;
    const struct span span = tile->span;
    struct canvas canvas = {.grid = grid, .tile = tile};
    drumlin_error error = DRUMLIN_OK;
    for (size_t i = 0; i < tile->layer_count && !error; i++) {
        error = drumlin_blend_fill(&canvas.blend, &request->terrain->soup->lattice, &layers[i],
                                   patches);
        if (!error && canvas.blend.field.count > 0)
            paint(&canvas, &layers[i]);
    }
    for (size_t j = span.y0; j < span.y1; j++)
        for (size_t i = span.x0; i < span.x1; i++)
            grid->heights[j * grid->width + i] =
                height_of(request, canvas.sums[j - span.y0][i - span.x0]);
    drumlin_engine_count(request->terrain->engine, &canvas.work);
    drumlin_blend_free(&canvas.blend);
    return error;
}

static bool line_fits(int64_t first, int64_t stride, size_t count)
{
    return first >= -MAX_SAMPLE && first <= MAX_SAMPLE &&
           count - 1 <= (size_t)((MAX_SAMPLE - first) / stride);
}

drumlin_error drumlin_kriging_grid(const drumlin_terrain *terrain, const drumlin_grid *grid,
                                   float *heights)
{
    if (grid->stride < 1)
        return DRUMLIN_INVALID;
    if (grid->width == 0 || grid->height == 0)
        return DRUMLIN_OK;
    if (!line_fits(grid->i, grid->stride, grid->width) ||
        !line_fits(grid->j, grid->stride, grid->height))
        return DRUMLIN_INVALID;
    const int64_t sample = ticks(SAMPLE_SHIFT), x = grid->i * sample, y = grid->j * sample;
    const int64_t step = grid->width > 1 || grid->height > 1 ? grid->stride * sample : sample;
    const drumlin_rect bounds = {x, y, x + (int64_t)(grid->width - 1) * step,
                                 y + (int64_t)(grid->height - 1) * step};
    struct grid_request request = {
        {terrain, bounds, {0, grid->width, 0, grid->height}, divide, flatten, evaluate},
        step,
        grid->width,
        heights};
    return drumlin_request_run(&request.request);
}
