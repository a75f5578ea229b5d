#include "kriging/neighbourhood.h"

#include "array.h"

/* A walk that collects a patch's rows. */
struct harvest {
    struct outlook outlook;
    int shift;         /* of the patch's cell */
    int largest_shift; /* of a far cell */
    struct rows *rows;
    bool failed;
};

bool drumlin_patch_is_refined(const drumlin_soup *soup, struct square cell)
{
    /* Nine grains cannot hold a crowd, so refinement ends there at the latest. */
    _Static_assert(9 * LEAF_SITES <= CROWD, "refinement needs a floor");
    struct window under = window_around(cell, ticks(cell.shift));
    return drumlin_window_exceeds(soup, &under, CROWD);
}

struct outlook drumlin_patch_outlook(const drumlin_soup *soup, struct square cell)
{
    const double reach = soup->lattice.reach;
    const struct window all = disc_window(cell, reach);
    if (!drumlin_window_exceeds(soup, &all, CROWD))
        return (struct outlook){all, true};
    for (int64_t side = ticks(cell.shift); 2.5 * (double)side < reach; side = wider_ring(side)) {
        struct window screen = ring_window(cell, side, reach);
        if (drumlin_window_is_ringed(soup, &screen, 0))
            return (struct outlook){screen, false};
    }
    return (struct outlook){all, false};
}

static bool make_room(struct harvest *harvest, size_t more)
{
    struct rows *rows = harvest->rows;
    if (rows->count + more <= rows->capacity)
        return true;
    struct row *items =
        drumlin_array_grow(rows->items, &rows->capacity, rows->count + more, sizeof *items);
    if (items)
        rows->items = items;
    harvest->failed |= !items;
    return items;
}

static void add_sites(struct harvest *harvest, const struct quad *quad)
{
    if (!make_room(harvest, quad_sites(quad)))
        return;
    struct rows *rows = harvest->rows;
    for (uint32_t i = quad->start; i < quad->end; i++) {
        const struct site *site = &quad->page->sites[i];
        rows->items[rows->count] = (struct row){(double)(quad->page_x + site->x),
                                                (double)(quad->page_y + site->y), site->z, 0};
        rows->count += quad_holds_site(quad, &harvest->outlook.window, site);
    }
}

static void add_mean(struct harvest *harvest, const struct quad *quad, const struct moments *sum)
{
    if (!make_room(harvest, 1))
        return;
    const double grain = (double)ticks(GRAIN_SHIFT), count = (double)sum->count;
    double x = (double)sum->x / count, y = (double)sum->y / count;
    double variance = (double)sum->square / count - x * x - y * y;
    harvest->rows->items[harvest->rows->count++] =
        (struct row){(double)(quad->page_x + llrint((x + 0.5) * grain)),
                     (double)(quad->page_y + llrint((y + 0.5) * grain)),
                     (double)sum->z / count * MOMENT_Z, sqrt(variance) * grain};
}

/* Adds up the part of a quad that is inside a window. */
static void sum_moments(const struct quad *quad, const struct window *window, struct moments *sum)
{
    struct quad child;
    if (quad_sites(quad) <= LEAF_SITES) {
        for (uint32_t i = quad->start; i < quad->end; i++)
            if (quad_holds_site(quad, window, &quad->page->sites[i]))
                moments_add(sum, site_moments(&quad->page->sites[i]));
    } else if (window_covers(window, quad->square)) {
        moments_add(sum, quad->page->nodes[quad->node].moments);
    } else {
        for (int q = 0; q < 4; q++)
            if (quad_enter(quad, q, window, &child))
                sum_moments(&child, window, sum);
    }
}

/* A square outside the patch's weight is far when it is small for its distance. */
static bool is_far(const struct harvest *harvest, struct square square)
{
    const int64_t side = ticks(square.shift), cell = ticks(harvest->shift);
    int64_t x = square.x > 0 ? square.x : -square.x - side;
    int64_t y = square.y > 0 ? square.y : -square.y - side;
    int64_t gap = (x > y ? x : y) - 3 * cell / 2;
    if (harvest->outlook.sparse || gap < 0 || square.shift > harvest->largest_shift)
        return false;
    return 8 * side <= cell || (gap > 0 && 2 * side <= gap + cell / 2);
}

static void collect(struct harvest *harvest, const struct quad *quad)
{
    const struct window *window = &harvest->outlook.window;
    struct moments sum = {0};
    struct quad child;
    if (quad_sites(quad) <= LEAF_SITES) {
        add_sites(harvest, quad);
        return;
    }
    if (is_far(harvest, quad->square))
        sum_moments(quad, window, &sum);
    if (sum.count > LEAF_SITES) {
        add_mean(harvest, quad, &sum);
        return;
    }
    for (int q = 0; q < 4; q++)
        if (quad_enter(quad, q, window, &child))
            collect(harvest, &child);
}

drumlin_error drumlin_patch_rows(const drumlin_soup *soup, struct square cell, struct rows *rows)
{
    struct harvest harvest = {.outlook = drumlin_patch_outlook(soup, cell),
                              .shift = cell.shift,
                              .largest_shift = soup->lattice.root_shift + 3,
                              .rows = rows};
    struct page_walk walk = {soup, &harvest.outlook.window, NULL};
    struct quad quad;
    rows->count = 0;
    while (drumlin_window_next_page(&walk, &quad))
        collect(&harvest, &quad);
    return harvest.failed ? DRUMLIN_NO_MEMORY : DRUMLIN_OK;
}
