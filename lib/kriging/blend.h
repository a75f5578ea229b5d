/* The nine patches over a cell share most of their places. A blend lists each place once, with
 * nine weights, so that each covariance is computed once. */
#ifndef DRUMLIN_BLEND_H
#define DRUMLIN_BLEND_H

#include "kriging/plan.h"

/* Belongs to one step, which starts it as zeros and may fill it many times. */
struct blend {
    struct field field;           /* every source within range of the cell */
    const struct source **listed; /* the field's list, to reorder, and then room for as many more */
    struct field levels; /* the patches' levels, as one source whose covariance is 1 everywhere */
    struct source level;
    const struct source *level_list;
    void *memory;
    size_t capacity;
};

drumlin_error drumlin_blend_fill(struct blend *blend, const struct lattice *lattice,
                                 const struct layer *layer, const struct patch *patches);
void drumlin_blend_free(struct blend *blend);

/* How far `t` is outside the interval of `half` on both sides of `middle`. */
static inline double gap_to(double t, double middle, double half)
{
    double gap = fabs(t - middle) - half;
    return (gap + fabs(gap)) / 2;
}

/* Counts the work of summing `pairs` of a source and a sample. */
static inline void count_pairs(drumlin_counters *work, size_t pairs)
{
    work->covariances += pairs;
    work->flops += pairs * (COVARIANCE_FLOPS + 2);
}

#endif
