/* One pass over a plot: throws candidates, and keeps the best of those that fit. */
#ifndef DRUMLIN_SCATTER_SOWING_H
#define DRUMLIN_SCATTER_SOWING_H

#include "scatter/scales.h"

/* A candidate that has won its place. */
typedef struct drumlin_disc {
    drumlin_xy place;
    drumlin_instance instance; /* without height or normal until the ground has been asked */
} drumlin_disc;

/* Owns its array. The order is by pass, then by row and column of the pass's lattice. */
typedef struct drumlin_discs {
    drumlin_disc *all;
    size_t count, capacity;
} drumlin_discs;

/* Adds the discs of a pass, out to its margin, to those of the passes before. */
drumlin_error drumlin_sow(const drumlin_plot *plot, const drumlin_pass *pass,
                          const drumlin_survey *survey, const drumlin_scale_map *scales,
                          drumlin_discs *discs);

#endif
