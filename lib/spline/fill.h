/* The inside of a closed spline, bounded by its chords. */
#ifndef DRUMLIN_SPLINE_FILL_H
#define DRUMLIN_SPLINE_FILL_H

#include "spline/spline.h"

/* Counts how often the curve winds around each place. `area` holds all the places. */
void drumlin_fill_wind(const drumlin_spline *spline, drumlin_box area, const double *x,
                       const double *y, size_t count, int *windings);

/* The height at a place inside. */
double drumlin_fill_height(const drumlin_spline *spline, drumlin_xy place);

#endif
