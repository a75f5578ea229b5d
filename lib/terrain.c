/* The terrain function, from its passes. */
#include "drumlin.h"
#include "kriging/kriging.h"

drumlin_error drumlin_terrain_grid(const drumlin_terrain *terrain, const drumlin_grid *grid,
                                   float *heights)
{
    drumlin_error error = drumlin_kriging_grid(terrain, grid, heights);
    if (error || !terrain->splines)
        return error;
    return drumlin_splines_grid(terrain->splines, grid, heights);
}

drumlin_error drumlin_terrain_probe(const drumlin_terrain *terrain, const drumlin_xy *places,
                                    size_t count, double *heights, drumlin_point *normals)
{
    drumlin_error error = drumlin_kriging_probe(terrain, places, count, heights, normals);
    if (error || !terrain->splines)
        return error;
    return drumlin_splines_probe(terrain->splines, places, count, heights, normals);
}
