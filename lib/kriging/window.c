#include "kriging/window.h"

/* A quad with no more sites than this is quicker to scan than to walk. */
#define SCAN_SITES 16

/* Bit 5 * row + column of each of the outer 16 cells, and how many of them make a ring. */
#define RING_CELLS 0x1f8c63fU
#define RING_QUORUM 13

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

/* The search for a ring. */
struct ring {
    const struct window *window;
    int64_t cell, margin;
    double per_cell;
    unsigned empty; /* the cells in which no site has been found yet */
};

/* The column or row of an offset within the window. The half keeps rounding off the boundaries. */
static int64_t ring_index(const struct ring *ring, int64_t offset)
{
    return (int64_t)(((double)(offset + ring->window->half) + 0.5) * ring->per_cell);
}

/* A bit for each column that the offsets from `low` to `low + side - 1` touch. */
static unsigned ring_columns(const struct ring *ring, int64_t low, int64_t side)
{
    int64_t half = ring->window->half, high = low + side - 1;
    return (2U << ring_index(ring, high < half ? high : half - 1)) -
           (1U << ring_index(ring, low > -half ? low : -half));
}

/* A bit for each cell that a square touches. */
static unsigned ring_cells(const struct ring *ring, struct square square)
{
    /* The product copies the rows' bits five times, so that every fifth bit is a different row. */
    unsigned rows = ring_columns(ring, square.y, ticks(square.shift)) * 0x11111U & 0x108421U;
    return rows * ring_columns(ring, square.x, ticks(square.shift));
}

static bool clears_margin(const struct ring *ring, int64_t offset, int64_t index)
{
    int64_t within = offset + ring->window->half - index * ring->cell - ring->margin;
    return (uint64_t)within < (uint64_t)(ring->cell - 2 * ring->margin);
}

static void find_ring(struct ring *ring, const struct quad *quad)
{
    struct quad child;
    if (quad_sites(quad) > SCAN_SITES) {
        for (int q = 0; q < 4; q++)
            if (quad_enter(quad, q, ring->window, &child) &&
                ring_cells(ring, child.square) & ring->empty)
                find_ring(ring, &child);
        return;
    }
    unsigned found = 0;
    for (uint32_t i = quad->start; i < quad->end; i++) {
        int64_t x = quad->page_x + quad->page->sites[i].x;
        int64_t y = quad->page_y + quad->page->sites[i].y;
        int64_t column = ring_index(ring, x), row = ring_index(ring, y);
        unsigned counts = window_holds(ring->window, x, y) & clears_margin(ring, x, column) &
                          clears_margin(ring, y, row);
        found |= counts << ((5 * row + column) & 31);
    }
    ring->empty &= ~found;
}

bool drumlin_window_is_ringed(const drumlin_soup *soup, const struct window *window, int64_t margin)
{
    int64_t cell = 2 * window->half / 5;
    struct ring ring = {window, cell, margin, 1 / (double)cell, RING_CELLS};
    struct page_walk walk = {soup, window, NULL};
    struct quad quad;
    while (drumlin_window_next_page(&walk, &quad))
        find_ring(&ring, &quad);
    return 16 - __builtin_popcount(ring.empty) >= RING_QUORUM;
}
