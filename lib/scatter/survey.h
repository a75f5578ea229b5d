/* The ground, sampled on a lattice, so that candidates can be judged without asking about each. */
#ifndef DRUMLIN_SCATTER_SURVEY_H
#define DRUMLIN_SCATTER_SURVEY_H

#include "scatter/lattice.h"

/* Owns its arrays, which are one allocation, or NULL in a plot without rules. */
typedef struct drumlin_survey {
    drumlin_lattice lattice;
    double *heights, *slopes, *spline_distances;
} drumlin_survey;

/* Samples the nodes within `margin` of the box, for spheres up to `radius`. It replaces what
 * `survey`, which starts as zeros, held before. The caller frees it even if this fails. */
drumlin_error drumlin_survey_take(drumlin_survey *survey, const drumlin_plot *plot, double margin,
                                  double step, double radius);
void drumlin_survey_free(drumlin_survey *survey);

/* Whether a place lies in the region, and the interpolated ground admits a sphere there. */
bool drumlin_survey_admits(const drumlin_survey *survey, const drumlin_plot *plot, drumlin_xy place,
                           double radius);

/* The same for a node of the survey's own lattice, or a spot on a side between two. */
bool drumlin_survey_admits_side(const drumlin_survey *survey, const drumlin_plot *plot,
                                drumlin_spot spot, double radius);

#endif
