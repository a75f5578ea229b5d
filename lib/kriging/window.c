#include "kriging/window.h"

bool drumlin_window_next_page(struct page_walk *walk, struct quad *quad)
{
    const struct window *window = walk->window;
    const int shift = walk->soup->lattice.page_shift;
    const drumlin_rect pages = {
        (window->x - window->half) >> shift, (window->y - window->half) >> shift,
        (window->x + window->half - 1) >> shift, (window->y + window->half - 1) >> shift};
    walk->shelf = drumlin_soup_next(walk->soup, &pages, walk->shelf);
    if (!walk->shelf)
        return false;
    const drumlin_page *page = walk->shelf->page;
    int64_t x = page->px * ticks(shift) - window->x, y = page->py * ticks(shift) - window->y;
    *quad = (struct quad){page, x, y, {x, y, shift}, 0, (uint32_t)page->site_count, 0};
    return true;
}

/* May stop counting once it is past `limit`. */
static size_t count_sites(const struct quad *quad, const struct window *window, size_t limit)
{
    size_t count = 0;
    struct quad child;
    if (window_covers(window, quad->square))
        return quad_sites(quad);
    if (quad_sites(quad) <= SCAN_SITES) {
        for (uint32_t i = quad->start; i < quad->end; i++)
            count += quad_holds_site(quad, window, &quad->page->sites[i]);
        return count;
    }
    for (int q = 0; q < 4 && count <= limit; q++)
        if (quad_enter(quad, q, window, &child))
            count += count_sites(&child, window, limit - count);
    return count;
}

bool drumlin_window_exceeds(const drumlin_soup *soup, const struct window *window, size_t limit)
{
    struct page_walk walk = {soup, window, NULL};
    struct quad quad;
    size_t count = 0;
    while (count <= limit && drumlin_window_next_page(&walk, &quad))
        count += count_sites(&quad, window, limit - count);
    return count > limit;
}

/* The search for occupied cells. */
struct census {
    const struct window *window;
    int64_t cell, margin;
    double per_cell;
    unsigned empty; /* the cells in which no site has been found yet */
};

/* The column or row of an offset within the window. The half keeps rounding off the boundaries. */
static int64_t census_index(const struct census *census, int64_t offset)
{
    return (int64_t)(((double)(offset + census->window->half) + 0.5) * census->per_cell);
}

/* `bits` bits for each column or row that the offsets from `low` to `low + side - 1` touch. */
static unsigned census_lines(const struct census *census, int64_t low, int64_t side, int bits)
{
    int64_t half = census->window->half, high = low + side - 1;
    return (1U << bits * (census_index(census, high < half ? high : half - 1) + 1)) -
           (1U << bits * census_index(census, low > -half ? low : -half));
}

/* A bit for each cell that a square touches. */
static unsigned census_cells(const struct census *census, struct square square)
{
    const unsigned first_column = 0x108421;
    const int64_t side = ticks(square.shift);
    return census_lines(census, square.y, side, 5) &
           census_lines(census, square.x, side, 1) * first_column;
}

static bool clears_margin(const struct census *census, int64_t offset, int64_t index)
{
    int64_t within = offset + census->window->half - index * census->cell - census->margin;
    return (uint64_t)within < (uint64_t)(census->cell - 2 * census->margin);
}

static void take_census(struct census *census, const struct quad *quad)
{
    struct quad child;
    if (quad_sites(quad) > SCAN_SITES) {
        for (int q = 0; q < 4; q++)
            if (quad_enter(quad, q, census->window, &child) &&
                census_cells(census, child.square) & census->empty)
                take_census(census, &child);
        return;
    }
    unsigned found = 0;
    for (uint32_t i = quad->start; i < quad->end; i++) {
        int64_t x = quad->page_x + quad->page->sites[i].x;
        int64_t y = quad->page_y + quad->page->sites[i].y;
        int64_t column = census_index(census, x), row = census_index(census, y);
        unsigned counts = window_holds(census->window, x, y) & clears_margin(census, x, column) &
                          clears_margin(census, y, row);
        found |= counts << ((5 * row + column) & 31);
    }
    census->empty &= ~found;
}

unsigned drumlin_window_occupancy(const drumlin_soup *soup, const struct window *window,
                                  int64_t margin, unsigned wanted)
{
    int64_t cell = 2 * window->half / 5;
    struct census census = {window, cell, margin, 1 / (double)cell, wanted};
    struct page_walk walk = {soup, window, NULL};
    struct quad quad;
    while (drumlin_window_next_page(&walk, &quad))
        take_census(&census, &quad);
    return wanted & ~census.empty;
}
