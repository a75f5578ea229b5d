/* The two loops that planting spends its time in. Both take four cells at a time, and may run past
 * the cells that matter: lanes past the end of a row are masked, and the rest are too far away. */
#include "scatter/seedbed.h"

#include "scatter/lanes.h"

#include <stdlib.h>

/* Discs keep apart by this factor more than they must, which outweighs the rounding of floats. */
static const float APART = 1.0001F;

/* A disc in cells, and the cells around it from (x0, y0) up to but not including (x1, y1). */
typedef struct window {
    int64_t column, row; /* the cell that holds its centre, which may lie outside the bed */
    float east, north, radius;
    int64_t x0, y0, x1, y1;
} window;

/* Four candidates, as a disc sees them. Both lengths are squared. */
typedef struct neighbours {
    floats merit, distance, contact;
    integers in_row;
} neighbours;

drumlin_error drumlin_seedbed_open(drumlin_seedbed *bed, drumlin_lattice lattice)
{
    const size_t size = drumlin_lattice_size(&lattice) + LANES;
    float *cells = calloc(size, 5 * sizeof *cells);
    *bed = (drumlin_seedbed){.lattice = lattice, .east = cells};
    if (!cells)
        return DRUMLIN_NO_MEMORY;
    bed->north = cells + size;
    bed->radius = cells + 2 * size;
    bed->merit = cells + 3 * size;
    bed->draw = cells + 4 * size;
    return DRUMLIN_OK;
}

void drumlin_seedbed_free(drumlin_seedbed *bed)
{
    free(bed->east);
}

static int64_t cell_within(double position, size_t count)
{
    return (int64_t)clamp(position, 0, (double)count);
}

/* Takes in every cell whose candidate could lie within `factor` times the sum of the radii. */
static inline void open_window(window *around, const drumlin_seedbed *bed, double factor)
{
    const double range = factor * APART * APART * (around->radius + bed->largest);
    const double x = (double)around->column + around->east, y = (double)around->row + around->north;
    around->x0 = cell_within(x - range, bed->lattice.width);
    around->x1 = cell_within(x + range + 1, bed->lattice.width);
    around->y0 = cell_within(y - range, bed->lattice.height);
    around->y1 = cell_within(y + range + 1, bed->lattice.height);
}

static inline neighbours look(const drumlin_seedbed *bed, const window *from, int64_t column,
                              int64_t row)
{
    const floats lanes = {0, 1, 2, 3};
    const size_t cell = (size_t)row * bed->lattice.width + (size_t)column;
    const floats x =
        ((float)(column - from->column) + lanes) + (load_lanes(&bed->east[cell]) - from->east);
    const floats y = (float)(row - from->row) + (load_lanes(&bed->north[cell]) - from->north);
    const floats contact = (load_lanes(&bed->radius[cell]) + from->radius) * APART;
    return (neighbours){load_lanes(&bed->merit[cell]), x * x + y * y, contact * contact,
                        lanes < (float)(from->x1 - column)};
}

void drumlin_seedbed_press(drumlin_seedbed *bed, drumlin_xy place, double radius)
{
    const drumlin_seedbed cells = *bed; /* a copy, which stores to the merits cannot alias */
    const double per_metre = 1 / cells.lattice.step;
    const double x = place.x * per_metre, y = place.y * per_metre;
    const int64_t i = drumlin_round_down(x), j = drumlin_round_down(y);
    window disc = {.column = i - cells.lattice.i,
                   .row = j - cells.lattice.j,
                   .east = (float)(x - (double)i),
                   .north = (float)(y - (double)j),
                   .radius = (float)(radius * per_metre)};
    open_window(&disc, &cells, DRUMLIN_SNUG);
    for (int64_t row = disc.y0; row < disc.y1; row++)
        for (int64_t column = disc.x0; column < disc.x1; column += LANES) {
            const neighbours near = look(&cells, &disc, column, row);
            const floats snug = (float)(DRUMLIN_SNUG * DRUMLIN_SNUG) - near.distance / near.contact;
            const integers out = (near.in_row & (near.distance < near.contact)) | (near.merit == 0);
            const floats merit = only(near.merit + only(snug, near.in_row & (snug > 0)), ~out);
            store_lanes(&cells.merit[(size_t)row * cells.lattice.width + (size_t)column], merit);
        }
}

bool drumlin_seedbed_wins(const drumlin_seedbed *bed, size_t column, size_t row)
{
    const size_t cell = row * bed->lattice.width + column;
    const float merit = bed->merit[cell];
    window disc = {.column = (int64_t)column,
                   .row = (int64_t)row,
                   .east = bed->east[cell],
                   .north = bed->north[cell],
                   .radius = bed->radius[cell]};
    open_window(&disc, bed, 1);
    integers rivals = {0};
    for (int64_t j = disc.y0; j < disc.y1; j++)
        for (int64_t i = disc.x0; i < disc.x1; i += LANES) {
            const neighbours near = look(bed, &disc, i, j);
            rivals -= near.in_row & (near.distance < near.contact) & (near.merit >= merit);
        }
    /* The candidate counts itself. Two of equal merit both lose. */
    return rivals[0] + rivals[1] + rivals[2] + rivals[3] == 1;
}
