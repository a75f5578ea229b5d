/* Which points a patch listens to. A patch goes by its cell, the middle one of the nine that its
 * weight covers. */
#ifndef DRUMLIN_NEIGHBOURHOOD_H
#define DRUMLIN_NEIGHBOURHOOD_H

#include "kriging/window.h"

/* The most sites under a patch that is not refined, and in reach of one that takes them all. */
#define CROWD 48

/* Where a patch's rows come from. */
struct outlook {
    struct window window;
    bool sparse; /* nothing is screened off or merged */
};

/* A site, or the mean of a far cell. x, y and spread are ticks, from the patch's centre. */
struct row {
    double x, y, z;
    double spread; /* the root mean square distance of a mean's sites from it */
};

/* A buffer that its owner frees, and may fill many times. */
struct rows {
    struct row *items;
    size_t count, capacity;
};

/* Whether a patch hands its weight to 16 patches of half the size. */
bool drumlin_patch_is_refined(const drumlin_soup *soup, struct square cell);

struct outlook drumlin_patch_outlook(const drumlin_soup *soup, struct square cell);

/* The rows of a patch that is not refined, in an order that depends on nothing else. */
drumlin_error drumlin_patch_rows(const drumlin_soup *soup, struct square cell, struct rows *rows);

/* The window in which a patch looks for a ring of cells of side `ring_cell`. */
static inline struct window ring_window(struct square cell, int64_t ring_cell, double radius)
{
    struct window window = window_around(cell, 0);
    return (struct window){window.x, window.y, 5 * ring_cell / 2, radius};
}

/* The side of the cells of the next ring to try. */
static inline int64_t wider_ring(int64_t ring_cell)
{
    return 2 * ring_cell;
}

/* A disc around a cell's centre. */
static inline struct window disc_window(struct square cell, double radius)
{
    struct window window = window_around(cell, 0);
    return (struct window){window.x, window.y, (int64_t)radius + 1, radius};
}

#endif
