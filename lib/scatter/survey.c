/* The ground, sampled on a lattice. */
#include "scatter/survey.h"

#include <stdlib.h>

/* Puts the nodes that some rule needs in the batch, and their indices in `nodes`. */
static void choose_nodes(const drumlin_lattice *lattice, const drumlin_plot *plot, double margin,
                         double radius, drumlin_batch *batch, size_t *nodes)
{
    const double influence = drumlin_node_margin(radius, lattice->step);
    for (size_t node = 0; node < drumlin_lattice_size(lattice); node++) {
        const drumlin_xy place =
            drumlin_lattice_place(lattice, drumlin_lattice_node(lattice, node));
        const drumlin_xy world = drumlin_layer_to_world(plot->layer, place);
        if (drumlin_plot_near(plot, world, margin) &&
            drumlin_plot_has_rules_at(plot, world, influence)) {
            nodes[batch->count] = node;
            batch->places[batch->count++] = world;
        }
    }
}

drumlin_error drumlin_survey_take(drumlin_survey *survey, const drumlin_plot *plot, double margin,
                                  double step, double radius)
{
    drumlin_survey_free(survey);
    *survey = (drumlin_survey){.lattice = drumlin_lattice_cover(plot, margin, step)};
    if (!drumlin_plot_has_rules(plot))
        return DRUMLIN_OK;
    const size_t size = drumlin_lattice_size(&survey->lattice);
    drumlin_batch batch;
    drumlin_error error = drumlin_batch_reserve(&batch, size);
    size_t *nodes = calloc(size, sizeof *nodes);
    survey->heights = calloc(size, 3 * sizeof *survey->heights);
    if (!nodes || !survey->heights)
        error = DRUMLIN_NO_MEMORY;
    if (!error) {
        survey->slopes = survey->heights + size;
        survey->spline_distances = survey->slopes + size;
        choose_nodes(&survey->lattice, plot, margin, radius, &batch, nodes);
        const bool needs_ground = plot->ground_rules || plot->index.thing_count;
        error = drumlin_batch_ask(&batch, plot, needs_ground, step);
    }
    for (size_t i = 0; !error && i < batch.count; i++) {
        const drumlin_ground ground = drumlin_batch_answer(&batch, plot, i);
        survey->heights[nodes[i]] = ground.height;
        survey->slopes[nodes[i]] = ground.slope;
        survey->spline_distances[nodes[i]] = ground.spline_distance;
    }
    free(nodes);
    drumlin_batch_free(&batch);
    return error;
}

void drumlin_survey_free(drumlin_survey *survey)
{
    free(survey->heights);
}

static bool in_region(const drumlin_plot *plot, drumlin_xy place)
{
    return plot->inside || drumlin_polygon_contains(&plot->layer->region, place);
}

static drumlin_ground ground_at(const drumlin_survey *survey, drumlin_spot spot)
{
    const drumlin_lattice *lattice = &survey->lattice;
    return (drumlin_ground){drumlin_lattice_sample(lattice, survey->heights, spot),
                            drumlin_lattice_sample(lattice, survey->slopes, spot),
                            drumlin_lattice_sample(lattice, survey->spline_distances, spot)};
}

bool drumlin_survey_admits(const drumlin_survey *survey, const drumlin_plot *plot, drumlin_xy place,
                           double radius)
{
    return in_region(plot, place) &&
           (!survey->heights ||
            drumlin_plot_admits(plot, drumlin_layer_to_world(plot->layer, place),
                                ground_at(survey, drumlin_lattice_spot(&survey->lattice, place)),
                                radius));
}

/* The distance stays 0 all across a road, so interpolating would move the verge to the first node
 * on it. Where a side ends on a road, the distance falls from the other end at the full rate. */
static void sharpen_verge(const drumlin_survey *survey, drumlin_spot spot, drumlin_ground *ground)
{
    const drumlin_lattice *lattice = &survey->lattice;
    const double *node = &survey->spline_distances[drumlin_lattice_index(lattice, spot)];
    const double from = node[0], to = node[spot.east > 0 ? 1 : lattice->width];
    const double along = (spot.east + spot.north) * lattice->step;
    if (along > 0 && (from == 0 || to == 0))
        ground->spline_distance = greater(from - along, to - (lattice->step - along));
}

bool drumlin_survey_admits_side(const drumlin_survey *survey, const drumlin_plot *plot,
                                drumlin_spot spot, double radius)
{
    const drumlin_xy place = drumlin_lattice_place(&survey->lattice, spot);
    if (!in_region(plot, place))
        return false;
    if (!survey->heights)
        return true;
    drumlin_ground ground = ground_at(survey, spot);
    sharpen_verge(survey, spot, &ground);
    return drumlin_plot_admits(plot, drumlin_layer_to_world(plot->layer, place), ground, radius);
}
