/* What the rest of the library sees of kriging. */
#ifndef DRUMLIN_KRIGING_H
#define DRUMLIN_KRIGING_H

#include "drumlin.h"
#include "team.h"

/* The kriged surface alone, under the terms of drumlin_terrain_grid and drumlin_terrain_probe. */
drumlin_error drumlin_kriging_grid(const drumlin_terrain *terrain, const drumlin_grid *grid,
                                   float *heights);
drumlin_error drumlin_kriging_probe(const drumlin_terrain *terrain, const drumlin_xy *places,
                                    size_t count, double *heights, drumlin_point *normals);

const drumlin_settings *drumlin_soup_settings(const drumlin_soup *soup);
drumlin_team *drumlin_engine_team(const drumlin_engine *engine);

#endif
