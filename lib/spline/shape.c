/* Shapes grids and scattered places, a packet at a time. */
#include "spline/stack.h"

/* A grid and its heights. */
struct canvas {
    const drumlin_grid *grid;
    double spacing;
    float *heights;
};

/* Columns and rows of a grid, both ends included. */
struct window {
    size_t x0, y0, x1, y1;
};

static size_t at_most(size_t value, size_t limit)
{
    return value < limit ? value : limit;
}

static drumlin_xy place_of(const struct canvas *canvas, size_t x, size_t y)
{
    const drumlin_grid *grid = canvas->grid;
    return (drumlin_xy){(double)(grid->i + (int64_t)x * grid->stride) * canvas->spacing,
                        (double)(grid->j + (int64_t)y * grid->stride) * canvas->spacing};
}

static struct window square_at(const drumlin_grid *grid, size_t x, size_t y, size_t side)
{
    return (struct window){x, y, at_most(x + side, grid->width) - 1,
                           at_most(y + side, grid->height) - 1};
}

static drumlin_box area_of(const struct canvas *canvas, struct window window)
{
    return box_union(box_around(place_of(canvas, window.x0, window.y0), 0),
                     box_around(place_of(canvas, window.x1, window.y1), 0));
}

/* Lanes beyond the grid repeat its last column or row. */
static void shape_square(struct stack *stack, const struct canvas *canvas, struct window square)
{
    struct packet packet;
    float *samples[LANES];
    double heights[LANES];
    packet.area = area_of(canvas, square);
    for (size_t row = 0, lane = 0; row < PACKET_SIDE; row++) {
        const size_t y = at_most(square.y0 + row, square.y1);
        for (size_t column = 0; column < PACKET_SIDE; column++, lane++) {
            const size_t x = at_most(square.x0 + column, square.x1);
            const drumlin_xy place = place_of(canvas, x, y);
            packet.x[lane] = place.x;
            packet.y[lane] = place.y;
            samples[lane] = &canvas->heights[y * canvas->grid->width + x];
            heights[lane] = *samples[lane];
        }
    }
    if (drumlin_stack_shape(stack, &packet, heights))
        for (int i = 0; i < LANES; i++)
            *samples[i] = (float)heights[i];
}

static void shape_block(struct stack *stack, const struct canvas *canvas, struct window block)
{
    if (!drumlin_stack_focus(stack, area_of(canvas, block)))
        return;
    for (size_t y = block.y0; y <= block.y1; y += PACKET_SIDE)
        for (size_t x = block.x0; x <= block.x1; x += PACKET_SIDE)
            shape_square(stack, canvas, square_at(canvas->grid, x, y, PACKET_SIDE));
}

drumlin_error drumlin_splines_grid(const drumlin_splines *splines, const drumlin_grid *grid,
                                   float *heights)
{
    if (splines->count == 0 || grid->width == 0 || grid->height == 0)
        return DRUMLIN_OK;
    const struct canvas canvas = {grid, splines->items[0]->spacing, heights};
    const struct window whole = {0, 0, grid->width - 1, grid->height - 1};
    struct stack stack;
    const drumlin_error error = drumlin_stack_init(&stack, splines, area_of(&canvas, whole));
    for (size_t y = 0; y < grid->height && !error; y += DRUMLIN_BLOCK)
        for (size_t x = 0; x < grid->width; x += DRUMLIN_BLOCK)
            shape_block(&stack, &canvas, square_at(grid, x, y, DRUMLIN_BLOCK));
    drumlin_stack_free(&stack);
    return error;
}

/* The lanes of a probe's packet. The rest repeat the centre. */
enum { CENTRE, WEST, EAST, SOUTH, NORTH };

/* The normal comes from shaping the ground's tangent plane a step to each side. */
static void shape_place(struct stack *stack, drumlin_xy place, double step, double *height,
                        drumlin_point *normal)
{
    struct packet packet = {.area = box_around(place, step)};
    if (!drumlin_stack_focus(stack, packet.area))
        return;
    const drumlin_point up = normal ? *normal : (drumlin_point){0, 0, 1};
    double ground[LANES], heights[LANES];
    for (int i = 0; i < LANES; i++) {
        packet.x[i] = place.x + step * ((i == EAST) - (i == WEST));
        packet.y[i] = place.y + step * ((i == NORTH) - (i == SOUTH));
        const drumlin_xy away = {packet.x[i] - place.x, packet.y[i] - place.y};
        heights[i] = ground[i] = i == CENTRE ? *height : *height - dot(in_plan(up), away) / up.z;
    }
    if (!(drumlin_stack_shape(stack, &packet, heights) & 1U << CENTRE))
        return;
    *height = heights[CENTRE];
    bool changed = false;
    for (int i = WEST; i <= NORTH; i++)
        changed = changed || heights[i] != ground[i];
    if (normal && changed) {
        const double x = (heights[WEST] - heights[EAST]) / (packet.x[EAST] - packet.x[WEST]);
        const double y = (heights[SOUTH] - heights[NORTH]) / (packet.y[NORTH] - packet.y[SOUTH]);
        const double z = 1 / sqrt(1 + x * x + y * y);
        *normal = (drumlin_point){x * z, y * z, z};
    }
}

drumlin_error drumlin_splines_probe(const drumlin_splines *splines, const drumlin_xy *places,
                                    size_t count, double *heights, drumlin_point *normals)
{
    if (splines->count == 0)
        return DRUMLIN_OK;
    const double step = NORMAL_STEP * splines->items[0]->spacing;
    drumlin_box area = EMPTY_BOX;
    for (size_t i = 0; i < count; i++)
        area = box_union(area, box_around(places[i], step));
    struct stack stack;
    const drumlin_error error = drumlin_stack_init(&stack, splines, area);
    for (size_t i = 0; i < count && !error; i++)
        shape_place(&stack, places[i], step, &heights[i], normals ? &normals[i] : NULL);
    drumlin_stack_free(&stack);
    return error;
}
