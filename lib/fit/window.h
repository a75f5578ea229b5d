/* A quick local model of the terrain around one knot: kriging from its nearest neighbours alone. */
#ifndef DRUMLIN_FIT_WINDOW_H
#define DRUMLIN_FIT_WINDOW_H

#include "fit/draft.h"

/* Lengths are samples of the residual. */
enum {
    FIT_NEIGHBOURS = 12,
    FIT_SITES = 3,  /* places that are tried for a knot */
    FIT_REACH = 16, /* a knot with fewer neighbours this near has no window */
    FIT_DISC = (2 * FIT_REACH + 1) * (2 * FIT_REACH + 1),
    FIT_TABLE_SIDE = 4 * FIT_REACH + 1,
};

struct offset {
    int i, j;
};

/* What all windows on a residual share. */
struct stencil {
    struct offset disc[FIT_DISC]; /* nearest first, from (0, 0) */
    size_t count;
    double covariances[FIT_TABLE_SIDE * FIT_TABLE_SIDE]; /* by offset, (0, 0) in the middle */
};

/* The samples with data that lie nearer to a knot than its farthest neighbour, nearest first. */
struct knot_window {
    size_t i, j; /* the knot */
    struct offset neighbours[FIT_NEIGHBOURS], offsets[FIT_DISC];
    size_t samples[FIT_DISC]; /* as indices of the residual */
    size_t count;

    /* For each site: how the samples rise when a knot there, and not here, rises by 1. */
    double shapes[FIT_SITES][FIT_DISC];
    double rise; /* of the terrain at the knot, over what it would be without it */

    double covariances[FIT_NEIGHBOURS][FIT_DISC]; /* scratch */
};

drumlin_error drumlin_stencil_init(struct stencil *stencil, const struct draft *draft);

/* Finds the neighbours and the samples. False if the neighbours are too few. */
bool drumlin_knot_window_open(struct knot_window *window, const struct stencil *stencil,
                              const struct residual *residual, struct knot knot);

/* Finds `shapes` and `rise`. The sites index the samples, and the first is 0, the knot's own. False
 * if the knots are too close together to tell apart. */
bool drumlin_knot_window_solve(struct knot_window *window, const struct stencil *stencil,
                               const struct draft *draft, const size_t sites[FIT_SITES]);

#endif
