/* The distance to the edge of plantable ground, whatever ends it. */
#ifndef DRUMLIN_SCATTER_EDGE_H
#define DRUMLIN_SCATTER_EDGE_H

#include "scatter/survey.h"

/* The radius of the sphere that finds where a pass can plant. It is at most half a step. */
double drumlin_edge_feeler(const drumlin_layer *layer, const drumlin_pass *pass);

/* Gives each node of the survey its distance, as a fraction of the layer's edge distance: from 1
 * well inside plantable ground, through 0 on its edge, to -1 well outside. */
drumlin_error drumlin_edge_measure(const drumlin_plot *plot, const drumlin_pass *pass,
                                   const drumlin_survey *survey, double *distances);

#endif
