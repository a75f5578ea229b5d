/* One pass's candidates, at most one in each cell of a lattice, and the contest between them. */
#ifndef DRUMLIN_SCATTER_SEEDBED_H
#define DRUMLIN_SCATTER_SEEDBED_H

#include "scatter/lattice.h"

/* Owns its arrays, which are one allocation, each with room for LANES cells past its end. A cell is
 * named by its south-west node. Lengths are in cells, and offsets are from that node. */
typedef struct drumlin_seedbed {
    drumlin_lattice lattice;
    float *east, *north, *radius;
    float *merit;  /* 0 for a cell with no candidate, or one that is out */
    float *draw;   /* from 0 up to 1, the number that chose the radius */
    float largest; /* no candidate's radius is larger */
} drumlin_seedbed;

/* Makes a bed of empty cells. The caller frees it even if this fails. */
drumlin_error drumlin_seedbed_open(drumlin_seedbed *bed, drumlin_lattice lattice);
void drumlin_seedbed_free(drumlin_seedbed *bed);

/* Puts out the candidates that overlap a disc, and adds to the merit of those that lie snugly
 * against it. Its place and radius are in metres. */
void drumlin_seedbed_press(drumlin_seedbed *bed, drumlin_xy place, double radius);

/* Whether a cell's candidate has more merit than every other that it overlaps. */
bool drumlin_seedbed_wins(const drumlin_seedbed *bed, size_t column, size_t row);

#endif
