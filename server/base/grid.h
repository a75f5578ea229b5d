/* Arithmetic on grids of samples. */
#ifndef BASE_GRID_H
#define BASE_GRID_H

#include "base/area.h"

/* The stride-1 grid of a rectangle of samples. */
drumlin_grid grid_of(drumlin_rect samples);

/* From its first sample to its last. */
drumlin_rect grid_samples(const drumlin_grid *grid);
drumlin_box grid_box(const drumlin_grid *grid, double spacing);

/* The fewest blocks that hold all its samples. A change to one of those dirties one of these. */
drumlin_rect grid_blocks(const drumlin_grid *grid);

/* Some of its columns and rows, counted from its own first. They may lie beyond it. */
drumlin_grid grid_part(const drumlin_grid *grid, drumlin_rect part);

/* The columns and rows of a grid that lie in a rectangle of samples. */
drumlin_rect grid_within(const drumlin_grid *grid, drumlin_rect samples);

/* Copies the samples that two grids share. They have one stride, and are aligned to each other. */
void grid_copy(const drumlin_grid *to, float *to_heights, const drumlin_grid *from,
               const float *from_heights);

#endif
