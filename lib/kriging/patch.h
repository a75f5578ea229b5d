/* One patch's kriging system, solved in dual form. */
#ifndef DRUMLIN_PATCH_H
#define DRUMLIN_PATCH_H

#include "kriging/engine.h"
#include "kriging/neighbourhood.h"

/* A patch's surface is the base, plus its level, plus each term's weight times the covariance with
 * its place. */
struct term {
    int64_t x, y;
    double weight;
};

/* Owned by a plan. One step fills in the terms, and later steps only read them. */
struct patch {
    struct square cell;
    bool refined;
    double level;
    size_t count;
    struct term *terms;
};

/* Solves those of some patches that are not refined. The caller frees their terms. Their weights
 * go into the engine's cache, and if asked their factors, which are some forty times as large. */
drumlin_error drumlin_patches_solve(const drumlin_terrain *terrain, struct patch *patches,
                                    size_t count, bool keep_factors);

#endif
