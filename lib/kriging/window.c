#include "kriging/window.h"

#include <stdlib.h>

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

/* ---- Tallies ---- */

/* Some columns or rows of a page's bins, from `low` up to `high`. */
struct bins {
    int64_t low, high;
};

static int64_t clamp_bin(int64_t bin, int64_t least)
{
    return bin < least ? least : bin > TALLY_BINS ? TALLY_BINS : bin;
}

/* The bins that some ticks of a page fill, or without `filled` those that they touch. */
static struct bins bins_of(const struct quad *page, int64_t low, int64_t length, bool filled)
{
    const int shift = page->square.shift - TALLY_BITS;
    const int64_t spare = ticks(shift) - 1;
    const int64_t first = clamp_bin((low + (filled ? spare : 0)) >> shift, 0);
    return (struct bins){first, clamp_bin((low + length + (filled ? 0 : spare)) >> shift, first)};
}

static uint32_t tally_of(const struct quad *page, struct bins x, struct bins y)
{
    const uint32_t *south = page->page->tally->before[y.low];
    const uint32_t *north = page->page->tally->before[y.high];
    return north[x.high] - north[x.low] - south[x.high] + south[x.low];
}

/* The sites of a page in the bins that a square around the centre fills, or touches. */
static uint32_t tally_around(const struct quad *page, int64_t half, bool filled)
{
    return tally_of(page, bins_of(page, -half - page->page_x, 2 * half, filled),
                    bins_of(page, -half - page->page_y, 2 * half, filled));
}

/* ---- Counts ---- */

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

/* Most counts are settled by the tallies of a square inside the window, and of one around it. */
bool drumlin_window_exceeds(const drumlin_soup *soup, const struct window *window, size_t limit)
{
    const double inscribed = 0.7 * window->radius;
    const int64_t inner = inscribed < (double)window->half ? (int64_t)inscribed : window->half;
    struct page_walk walk = {soup, window, NULL};
    struct quad page;
    size_t least = 0, most = 0;
    while (least <= limit && drumlin_window_next_page(&walk, &page)) {
        least += page.page->tally ? tally_around(&page, inner, true) : 0;
        most += page.page->tally ? tally_around(&page, window->half, false) : quad_sites(&page);
    }
    if (least > limit || most <= limit)
        return least > limit;
    size_t count = 0;
    while (count <= limit && drumlin_window_next_page(&walk, &page))
        count += count_sites(&page, window, limit - count);
    return count > limit;
}

/* ---- Censuses ---- */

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
        unsigned counts = window_holds(census->window, x, y);
        counts &= clears_margin(census, x, column);
        counts &= clears_margin(census, y, row);
        found |= counts << ((5 * row + column) & 31);
    }
    census->empty &= ~found;
}

/* The cells that have a site in the bins that they fill, or in those that they touch. */
static unsigned tally_cells(const struct census *census, const struct quad *page, bool filled)
{
    const int64_t first = census->margin - census->window->half;
    const int64_t length = census->cell - 2 * census->margin;
    struct bins columns[5];
    for (int i = 0; i < 5; i++)
        columns[i] = bins_of(page, first + i * census->cell - page->page_x, length, filled);
    unsigned cells = 0;
    for (int j = 0; j < 5; j++) {
        const struct bins row =
            bins_of(page, first + j * census->cell - page->page_y, length, filled);
        for (int i = 0; i < 5 && row.low < row.high; i++)
            cells |= (unsigned)(tally_of(page, columns[i], row) > 0) << (5 * j + i);
    }
    return cells;
}

/* The cells that lie wholly in the window's disc, but for their margins. */
static unsigned cells_in_disc(const struct census *census)
{
    const int64_t edge = census->cell / 2 - census->margin;
    if (disc_holds(census->window, 2 * census->cell + edge, 2 * census->cell + edge))
        return ~0U;
    unsigned cells = 0;
    for (int k = 0; k < 25; k++)
        cells |= (unsigned)disc_holds(census->window, abs(k % 5 - 2) * census->cell + edge,
                                      abs(k / 5 - 2) * census->cell + edge)
                 << k;
    return cells;
}

/* Tallies settle most cells, and the quadtrees settle the rest. */
unsigned drumlin_window_occupancy(const drumlin_soup *soup, const struct window *window,
                                  int64_t margin, unsigned wanted)
{
    const int64_t cell = 2 * window->half / 5;
    struct census census = {window, cell, margin, 1 / (double)cell, 0};
    const unsigned whole = cells_in_disc(&census);
    struct page_walk walk = {soup, window, NULL};
    struct quad page;
    unsigned found = 0;
    while (drumlin_window_next_page(&walk, &page))
        found |= page.page->tally ? tally_cells(&census, &page, true) & whole : 0;
    while (wanted & ~found && drumlin_window_next_page(&walk, &page)) {
        const unsigned doubtful =
            wanted & ~found & (page.page->tally ? tally_cells(&census, &page, false) : ~0U);
        census.empty = doubtful;
        if (doubtful)
            take_census(&census, &page);
        found |= doubtful & ~census.empty;
    }
    return wanted & found;
}
