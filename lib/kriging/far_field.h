/* Sources well outside a square of samples make a smooth field over it. That is summed at a few
 * Chebyshev nodes only, and carried to the samples by two matrix products. */
#ifndef DRUMLIN_FAR_FIELD_H
#define DRUMLIN_FAR_FIELD_H

#include "kriging/blend.h"

#define FAR_NODES 8 /* along each side */

/* Squares of 16 and of 32 samples have a far field. Smaller ones would not gain. */
#define FAR_SHIFT (BLOCK_SHIFT - 1)

/* Constants, which an engine computes once. */
struct chebyshev {
    double nodes[FAR_NODES]; /* from 0 to 1 */
    /* For each size of square, each node's Lagrange polynomial at each sample. */
    _Alignas(64) double basis[2][FAR_NODES][DRUMLIN_BLOCK];
};

void drumlin_chebyshev_init(struct chebyshev *chebyshev);

/* Takes the sources that are far from `square`, or out of range, off a blend of `cell`. If any were
 * far, it stores their sums at all of the square's samples in rows of DRUMLIN_BLOCK, aligned to
 * 64 bytes, and returns true. */
bool drumlin_far_field(const drumlin_terrain *terrain, struct blend *blend, struct square cell,
                       struct square square, double *sums, drumlin_counters *work);

#endif
