/* Finds the patches that some samples need, solves them, and has the samples evaluated.
 *
 * A sample's height is the base plus one layer for each size of cell that has a patch over it.
 * The plan's cells and their order belong to the world, whatever is asked for, which is why a
 * sample has the same bits in every request. */
#ifndef DRUMLIN_PLAN_H
#define DRUMLIN_PLAN_H

#include "kriging/patch.h"

/* Some of a request's samples: columns from x0 up to x1, in rows from y0 up to y1. */
struct span {
    size_t x0, x1, y0, y1;
};

/* What the nine patches over a cell, in the order of square_neighbour, add to a span. */
struct layer {
    struct square cell;
    struct span span;
    double shares[9]; /* 0 for a patch that has no weight or is refined */
    uint32_t patches[9];
};

/* The unit of evaluation: a root cell or a block, whichever is smaller, or a part of one. */
struct tile {
    struct square square;
    struct span span;
    size_t first_layer, layer_count; /* coarse layers come before the finer ones inside them */
};

/* The samples to compute, in a form that suits both grids and scattered places. */
struct request {
    const drumlin_terrain *terrain;
    drumlin_rect bounds; /* in ticks */
    struct span all;

    /* Shares the span of a square among its quarters. It may reorder the samples in the span. */
    void (*divide)(struct request *request, struct square square, struct span span,
                   struct span quarters[4]);

    /* Stores the results for ground that no point reaches. */
    void (*flatten)(const struct request *request, struct span span);

    /* Stores the results for a tile. Many threads call it at once. */
    drumlin_error (*evaluate)(const struct request *request, const struct tile *tile,
                              const struct layer *layers, const struct patch *patches);
};

drumlin_error drumlin_request_run(struct request *request);

/* Spreads places over the slots of a hash table: take the top bits. */
static inline uint64_t hash_place(int64_t x, int64_t y)
{
    uint64_t mixed = (uint64_t)x * 0x9e3779b97f4a7c15U + (uint64_t)y;
    return (mixed ^ mixed >> 32) * 0xd6e8feb86659fd93U;
}

#endif
