/* Plants a box: sows pass after pass by the survey, and holds each winner to the true ground. */
#include "scatter/edge.h"
#include "scatter/sowing.h"

#include <stdlib.h>

enum { MOST_BLOCKS_AT_ONCE = 8 };

/* The state of one planting, which owns all of it. */
typedef struct planting {
    drumlin_plot plot;
    drumlin_survey survey;
    drumlin_scale_map scales;
    drumlin_discs discs;
    size_t grounded; /* discs before this one have been held to the ground */
} planting;

static drumlin_xy world_place(const drumlin_instance *instance)
{
    return (drumlin_xy){instance->position.x, instance->position.y};
}

static bool in_box(const drumlin_plot *plot, const drumlin_instance *instance)
{
    const drumlin_point at = instance->position;
    return at.x >= plot->box.x0 && at.x < plot->box.x1 && at.y >= plot->box.y0 &&
           at.y < plot->box.y1;
}

/* Outside the box, the ground under a disc matters only if it could rule the disc out. */
static bool needs_ground(const drumlin_plot *plot, const drumlin_instance *instance)
{
    return in_box(plot, instance) ||
           drumlin_plot_has_rules_at(plot, world_place(instance), instance->radius);
}

static void keep_admitted(planting *work, const drumlin_batch *batch)
{
    const drumlin_plot *plot = &work->plot;
    for (size_t i = work->grounded, answer = 0; i < work->discs.count; i++) {
        drumlin_disc disc = work->discs.all[i];
        if (needs_ground(plot, &disc.instance)) {
            const drumlin_ground ground = drumlin_batch_answer(batch, plot, answer);
            disc.instance.position.z = ground.height;
            disc.instance.normal = batch->normals[answer++];
            if (!drumlin_plot_admits(plot, world_place(&disc.instance), ground,
                                     disc.instance.radius - plot->layer->spec.nudge))
                continue;
        }
        work->discs.all[work->grounded++] = disc;
    }
    work->discs.count = work->grounded;
}

/* Stands the new discs on the ground, and drops those about which the survey was wrong. */
static drumlin_error ground_discs(planting *work, const drumlin_pass *pass)
{
    drumlin_batch batch;
    drumlin_error error = drumlin_batch_reserve(&batch, work->discs.count - work->grounded);
    for (size_t i = work->grounded; !error && i < work->discs.count; i++)
        if (needs_ground(&work->plot, &work->discs.all[i].instance))
            batch.places[batch.count++] = world_place(&work->discs.all[i].instance);
    if (!error)
        error = drumlin_batch_ask(&batch, &work->plot, true, pass->survey_step);
    if (!error)
        keep_admitted(work, &batch);
    drumlin_batch_free(&batch);
    return error;
}

/* Margins and radii shrink from pass to pass, so a lattice serves until the step changes. */
static drumlin_error prepare(planting *work, const drumlin_pass *pass)
{
    const drumlin_plot *plot = &work->plot;
    const drumlin_layer *layer = plot->layer;
    if (work->survey.lattice.step == pass->survey_step)
        return DRUMLIN_OK;
    const bool finds_edges =
        drumlin_layer_has_edge(&layer->spec) && pass->scale_step == pass->survey_step;
    const double margin = finds_edges
                              ? drumlin_edge_margin(layer, pass)
                              : drumlin_node_margin(pass->candidate_margin, pass->survey_step);
    const drumlin_error error =
        drumlin_survey_take(&work->survey, plot, margin, pass->survey_step,
                            greater(pass->largest, drumlin_edge_feeler(layer, pass)));
    return error ? error : drumlin_scale_map_draw(&work->scales, plot, pass, &work->survey);
}

/* Where a rule can drop a disc, that is settled at once, so that later passes fill its place. */
static drumlin_error run_passes(planting *work)
{
    const drumlin_layer *layer = work->plot.layer;
    drumlin_error error = DRUMLIN_OK;
    for (size_t i = 0; !error && i < layer->recipe.round_count; i++) {
        const drumlin_pass *pass = &layer->passes[i];
        error = prepare(work, pass);
        if (!error)
            error = drumlin_sow(&work->plot, pass, &work->survey, &work->scales, &work->discs);
        if (!error && (drumlin_plot_has_rules(&work->plot) || i + 1 == layer->recipe.round_count))
            error = ground_discs(work, pass);
    }
    return error;
}

static drumlin_error harvest(const planting *work, drumlin_instance **instances, size_t *count)
{
    size_t total = 0;
    for (size_t i = 0; i < work->discs.count; i++)
        total += in_box(&work->plot, &work->discs.all[i].instance);
    if (!total)
        return DRUMLIN_OK;
    *instances = malloc(total * sizeof **instances);
    if (!*instances)
        return DRUMLIN_NO_MEMORY;
    for (size_t i = 0; i < work->discs.count; i++)
        if (in_box(&work->plot, &work->discs.all[i].instance))
            (*instances)[(*count)++] = work->discs.all[i].instance;
    return DRUMLIN_OK;
}

/* Lattices lie square to the layer, so a thin box across them costs as much as a wide one. */
static bool too_large(const drumlin_plot *plot)
{
    const drumlin_layer *layer = plot->layer;
    const drumlin_box frame = plot->frame_bounds;
    const double border = 2 * layer->passes[layer->recipe.round_count - 1].candidate_margin;
    const double area = (frame.x1 - frame.x0 + border) * (frame.y1 - frame.y0 + border);
    return drumlin_layer_expected(layer, area) > MOST_BLOCKS_AT_ONCE * DRUMLIN_MAX_PLANTED;
}

drumlin_error drumlin_layer_plant(const drumlin_layer *layer, const drumlin_site *site,
                                  drumlin_box box, drumlin_instance **instances, size_t *count)
{
    *instances = NULL;
    *count = 0;
    if (!(box.x0 <= box.x1 && box.y0 <= box.y1))
        return DRUMLIN_INVALID;
    const drumlin_box bounds = drumlin_layer_bounds(layer);
    box = (drumlin_box){greater(box.x0, bounds.x0), greater(box.y0, bounds.y0),
                        lesser(box.x1, bounds.x1), lesser(box.y1, bounds.y1)};
    if (box.x0 >= box.x1 || box.y0 >= box.y1)
        return DRUMLIN_OK;

    planting work = {0};
    drumlin_error error = drumlin_plot_open(&work.plot, layer, site, box);
    if (!error && !work.plot.outside)
        error = too_large(&work.plot) ? DRUMLIN_INVALID : run_passes(&work);
    if (!error)
        error = harvest(&work, instances, count);
    free(work.discs.all);
    drumlin_scale_map_free(&work.scales);
    drumlin_survey_free(&work.survey);
    drumlin_plot_free(&work.plot);
    return error;
}
