/* Compiles a layer: its frame, its recipe, and the margins that add up to its reach. */
#include "scatter/layer.h"

#include "error.h"
#include "scatter/vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

double drumlin_node_margin(double margin, double step)
{
    return margin + M_SQRT2 * DRUMLIN_SLACK * step;
}

double drumlin_edge_margin(const drumlin_layer *layer, const drumlin_pass *pass)
{
    return drumlin_node_margin(pass->candidate_margin, pass->scale_step) +
           layer->spec.edge.distance + pass->scale_step;
}

/* A cell holds one candidate at most. That leaves no trace of the lattice if cells are so small
 * that two would overlap anyway, or so seldom taken that two would be rare. Wider than 64 radii,
 * a float could not place a candidate finely enough. */
static double cell_of(const drumlin_round *round)
{
    const double spacing = 1 / sqrt(round->intensity), radius = round->radius.low;
    return lesser(spacing, clamp(spacing / 3, 1.1 * radius, 64 * radius));
}

/* The survey has two nodes for three instances, but is no finer than a round's discs can use.
 * Rounds share a lattice until one needs twice the detail. The scales share the survey's unless an
 * edge's distance would then span too few steps or too many. */
static void choose_steps(drumlin_layer *layer)
{
    const double least = layer->radius_scale.low, fade = layer->spec.edge.distance;
    double step = INFINITY;
    for (size_t i = 0; i < layer->recipe.round_count; i++) {
        const drumlin_round *round = &layer->recipe.rounds[i];
        const double wanted =
            least * greater(round->radius.high / 2, 1.2 / sqrt(layer->recipe.density));
        step = wanted < step / 2 ? wanted : step;
        layer->passes[i] =
            (drumlin_pass){.round = round,
                           .largest = round->radius.high * layer->radius_scale.high * DRUMLIN_SLACK,
                           .cell = least * cell_of(round),
                           .survey_step = step,
                           .scale_step = drumlin_layer_has_edge(&layer->spec)
                                             ? clamp(step, fade / 8, greater(fade / 2, step / 4))
                                             : step};
    }
}

/* How far from a node the splines count. A survey asks for distances to one step past the margin.
 */
static double spline_range(const drumlin_layer *layer, double step)
{
    return layer->spec.spline_margin >= 0 ? layer->spec.spline_margin + step : 0;
}

static double reach_of(const drumlin_layer *layer, const drumlin_pass *pass)
{
    const double obstacles = pass->candidate_margin + pass->largest;
    const double ground = drumlin_node_margin(pass->candidate_margin, pass->survey_step) +
                          spline_range(layer, pass->survey_step);
    const double edges = drumlin_edge_margin(layer, pass) +
                         greater(pass->scale_step / 2, spline_range(layer, pass->scale_step));
    return greater(greater(obstacles, ground), drumlin_layer_has_edge(&layer->spec) ? edges : 0);
}

/* Works back from the last pass, whose discs matter only in the box. */
static void add_up_margins(drumlin_layer *layer)
{
    const drumlin_pass *next = NULL;
    for (size_t i = layer->recipe.round_count; i-- > 0;) {
        drumlin_pass *pass = &layer->passes[i];
        pass->disc_margin =
            next ? next->candidate_margin + DRUMLIN_SNUG * (next->largest + pass->largest) : 0;
        pass->candidate_margin = pass->disc_margin + 2 * pass->largest;
        layer->reach = greater(layer->reach, reach_of(layer, pass) * DRUMLIN_SLACK);
        next = pass;
    }
}

double drumlin_layer_expected(const drumlin_layer *layer, double area)
{
    enum { CELLS_PER_INSTANCE = 64 }; /* more than any but a rare and tiny item needs */
    const double least = layer->radius_scale.low;
    double density = layer->recipe.density / (least * least);
    for (size_t i = 0; i < layer->recipe.round_count; i++) {
        const double cell = layer->passes[i].cell;
        density = greater(density, 1 / (cell * cell * CELLS_PER_INSTANCE));
    }
    const drumlin_box bounds = layer->region.bounds;
    const double spacing = 1 / sqrt(density);
    return density *
           lesser(area, (bounds.x1 - bounds.x0 + spacing) * (bounds.y1 - bounds.y0 + spacing));
}

static drumlin_error check_crowding(const drumlin_layer *layer, double spacing,
                                    drumlin_fault *fault)
{
    const double side = DRUMLIN_BLOCK * spacing;
    const double expected = drumlin_layer_expected(layer, side * side);
    if (expected <= DRUMLIN_MAX_PLANTED)
        return DRUMLIN_OK;
    const double least = drumlin_items_radius(layer->items, layer->spec.item_count).low;
    size_t smallest = 0;
    while (layer->items[smallest].weight == 0 || layer->items[smallest].radius.low > least)
        smallest++;
    return drumlin_refuse(fault, "items", smallest,
                          "has a radius so small that a block of %g m would hold about %.0f "
                          "instances; the limit is %d",
                          side, expected, DRUMLIN_MAX_PLANTED);
}

/* Splits the transform: its stretch goes into the region and the controls, the rest is the frame.
 */
static drumlin_error place(drumlin_layer *layer, const drumlin_layer_spec *spec,
                           drumlin_fault *fault)
{
    const drumlin_point scale = spec->transform.scale;
    const drumlin_transform stretch = {.scale = {fabs(scale.x), fabs(scale.y), 1}};
    const drumlin_transform turn = {.scale = {copysign(1, scale.x), copysign(1, scale.y), 1},
                                    .rotate = spec->transform.rotate};
    drumlin_transform_apply(&turn, (drumlin_point[]){{1, 0, 0}, {0, 1, 0}}, 2, layer->axes);
    for (size_t i = 0; i < spec->control_count; i++) {
        layer->controls[i] = spec->controls[i];
        layer->controls[i].at.x *= stretch.scale.x;
        layer->controls[i].at.y *= stretch.scale.y;
    }
    const drumlin_outline outline = {"region", spec->region, spec->region_count, &spec->transform,
                                     &stretch};
    return drumlin_polygon_build(&layer->region, &outline, fault);
}

static drumlin_error compile(drumlin_layer *layer, const drumlin_layer_spec *spec,
                             drumlin_fault *fault)
{
    layer->items = calloc(spec->item_count, sizeof *layer->items);
    if (!layer->items)
        return DRUMLIN_NO_MEMORY;
    memcpy(layer->items, spec->items, spec->item_count * sizeof *layer->items);
    layer->spec = *spec;
    layer->spec.region = NULL;
    layer->spec.transform.rotate = fmod(spec->transform.rotate, 360);
    layer->spec.items = layer->items;
    layer->spec.controls = layer->controls;
    drumlin_error error = place(layer, spec, fault);
    if (!error)
        error = drumlin_recipe_build(&layer->recipe, spec->items, spec->item_count);
    if (error)
        return error;
    if (drumlin_scales_differ(spec->centre, spec->rim))
        layer->depth = drumlin_polygon_depth(&layer->region);
    layer->radius_scale = drumlin_layer_radius_scale(spec);
    choose_steps(layer);
    add_up_margins(layer);
    return DRUMLIN_OK;
}

drumlin_error drumlin_layer_create(const drumlin_layer_spec *spec, double spacing,
                                   drumlin_layer **layer, drumlin_fault *fault)
{
    *layer = NULL;
    if (!(spacing > 0))
        return drumlin_refuse(fault, "spacing", DRUMLIN_NO_INDEX, "must be above 0");
    drumlin_error error = drumlin_layer_check(spec, fault);
    if (error)
        return error;
    drumlin_layer *made = calloc(1, sizeof *made);
    error = made ? compile(made, spec, fault) : DRUMLIN_NO_MEMORY;
    if (!error)
        error = check_crowding(made, spacing, fault);
    if (error)
        drumlin_layer_destroy(made);
    else
        *layer = made;
    return error;
}

void drumlin_layer_destroy(drumlin_layer *layer)
{
    if (!layer)
        return;
    free(layer->items);
    free(layer->recipe.bands);
    drumlin_polygon_free(&layer->region);
    free(layer);
}

size_t drumlin_layer_bytes(const drumlin_layer *layer)
{
    return sizeof *layer + layer->spec.item_count * sizeof *layer->items +
           layer->recipe.band_capacity * sizeof *layer->recipe.bands +
           drumlin_polygon_bytes(&layer->region);
}

drumlin_box drumlin_layer_bounds(const drumlin_layer *layer)
{
    return layer->region.world_bounds;
}

double drumlin_layer_reach(const drumlin_layer *layer)
{
    return layer->reach;
}
