/* How radius and size vary over a plot: by edge, from centre to rim, and between controls. */
#ifndef DRUMLIN_SCATTER_SCALES_H
#define DRUMLIN_SCATTER_SCALES_H

#include "scatter/survey.h"

/* Owns its arrays. Each is NULL if it would hold the same value everywhere. */
typedef struct drumlin_scale_map {
    drumlin_lattice lattice;
    double *edge_distances;
    double *radius_scales, *size_scales; /* all but the edge's */
    double least_radius_scale; /* none on the map is less; exact if the map does not vary */
} drumlin_scale_map;

/* Covers a pass's candidates, and replaces what `map`, which starts as zeros, held before. A survey
 * with the pass's scale step must reach its edge margin. The caller frees `map` even on failure. */
drumlin_error drumlin_scale_map_draw(drumlin_scale_map *map, const drumlin_plot *plot,
                                     const drumlin_pass *pass, const drumlin_survey *survey);
void drumlin_scale_map_free(drumlin_scale_map *map);

static inline bool drumlin_scale_map_varies(const drumlin_scale_map *map)
{
    return map->edge_distances || map->radius_scales;
}

double drumlin_scale_map_radius(const drumlin_scale_map *map, const drumlin_layer *layer,
                                drumlin_xy place);
double drumlin_scale_map_size(const drumlin_scale_map *map, const drumlin_layer *layer,
                              drumlin_xy place);

#endif
