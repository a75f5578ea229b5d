/* The rules about obstacles and ground, and the questions to the site that they need. */
#include "scatter/plot.h"

#include "scatter/obstacle.h"

#include <math.h>
#include <stdlib.h>

typedef struct clearance_query {
    const drumlin_obstacle **obstacles;
    drumlin_clearance clearance;
} clearance_query;

/* Obstacles are indexed in plan, at z = 0. */
static drumlin_volume obstacle_bounds(const void *obstacles, size_t index)
{
    const drumlin_box box = drumlin_obstacle_bounds(((drumlin_obstacle *const *)obstacles)[index]);
    return (drumlin_volume){{box.x0, box.y0, 0}, {box.x1, box.y1, 0}};
}

static drumlin_volume around(drumlin_xy world, double radius)
{
    return (drumlin_volume){{world.x - radius, world.y - radius, 0},
                            {world.x + radius, world.y + radius, 0}};
}

static drumlin_error index_obstacles(drumlin_plot *plot)
{
    const drumlin_site *site = plot->site;
    if (!site->obstacle_count)
        return DRUMLIN_OK;
    plot->obstacles = calloc(site->obstacle_count, sizeof *plot->obstacles);
    if (!plot->obstacles)
        return DRUMLIN_NO_MEMORY;
    size_t count = 0;
    for (size_t i = 0; i < site->obstacle_count; i++) {
        const drumlin_box bounds = drumlin_obstacle_bounds(site->obstacles[i]);
        const drumlin_xy nearest = {clamp(plot->box.x0, bounds.x0, bounds.x1),
                                    clamp(plot->box.y0, bounds.y0, bounds.y1)};
        if (drumlin_plot_near(plot, nearest, plot->layer->reach))
            plot->obstacles[count++] = site->obstacles[i];
    }
    return drumlin_bvh_build(&plot->index, count, obstacle_bounds, plot->obstacles);
}

static bool has_slope_rule(const drumlin_layer_spec *spec)
{
    return spec->slope.low > 0 || spec->slope.high < 90;
}

drumlin_error drumlin_plot_open(drumlin_plot *plot, const drumlin_layer *layer,
                                const drumlin_site *site, drumlin_box box)
{
    const drumlin_layer_spec *spec = &layer->spec;
    const drumlin_point *axes = layer->axes;
    const drumlin_point middle = {(box.x0 + box.x1) / 2, (box.y0 + box.y1) / 2, 0};
    const drumlin_point offset = minus(middle, spec->transform.translate);
    const drumlin_xy centre = {dot(offset, axes[0]), dot(offset, axes[1])};
    const double x = (box.x1 - box.x0) / 2, y = (box.y1 - box.y0) / 2;
    const drumlin_xy half = {x * fabs(axes[0].x) + y * fabs(axes[0].y),
                             x * fabs(axes[1].x) + y * fabs(axes[1].y)};
    const double corner = hypot(x, y), farthest = corner + layer->reach;
    const double outline = drumlin_polygon_distance(&layer->region, centre, farthest);
    const bool centre_inside = drumlin_polygon_contains(&layer->region, centre);
    *plot = (drumlin_plot){.layer = layer,
                           .site = site,
                           .box = box,
                           .frame_bounds = {centre.x - half.x, centre.y - half.y, centre.x + half.x,
                                            centre.y + half.y},
                           .inside = centre_inside && outline >= farthest,
                           .outside = !centre_inside && outline > corner,
                           .ground_rules = has_slope_rule(spec) || spec->height.low > -INFINITY ||
                                           spec->height.high < INFINITY,
                           .spline_rules = site->splines && spec->spline_margin >= 0};
    return index_obstacles(plot);
}

void drumlin_plot_free(drumlin_plot *plot)
{
    free(plot->obstacles);
    drumlin_bvh_free(&plot->index);
}

bool drumlin_plot_has_rules(const drumlin_plot *plot)
{
    return plot->ground_rules || plot->spline_rules || plot->index.thing_count;
}

static bool any_obstacle(void *context, size_t index)
{
    (void)context;
    (void)index;
    return true;
}

bool drumlin_plot_has_rules_at(const drumlin_plot *plot, drumlin_xy world, double radius)
{
    const drumlin_volume near = around(world, radius);
    return plot->ground_rules || plot->spline_rules ||
           drumlin_bvh_search(&plot->index, &near, any_obstacle, NULL);
}

static bool obstacle_blocks(void *context, size_t index)
{
    const clearance_query *query = context;
    return drumlin_obstacle_blocks(query->obstacles[index], &query->clearance);
}

bool drumlin_plot_admits(const drumlin_plot *plot, drumlin_xy world, drumlin_ground ground,
                         double radius)
{
    const drumlin_layer_spec *spec = &plot->layer->spec;
    if (!within(ground.height, spec->height.low, spec->height.high) ||
        !within(ground.slope, spec->slope.low, spec->slope.high) ||
        (plot->spline_rules && ground.spline_distance <= spec->spline_margin))
        return false;
    clearance_query query = {
        plot->obstacles, {{world.x, world.y, ground.height}, greater(radius, 0), spec->headroom}};
    const drumlin_volume near = around(world, query.clearance.radius);
    return !drumlin_bvh_search(&plot->index, &near, obstacle_blocks, &query);
}

drumlin_error drumlin_batch_reserve(drumlin_batch *batch, size_t capacity)
{
    capacity += !capacity;
    *batch = (drumlin_batch){.places = calloc(capacity, sizeof *batch->places),
                             .heights = calloc(capacity, sizeof *batch->heights),
                             .spline_distances = calloc(capacity, sizeof *batch->spline_distances),
                             .normals = calloc(capacity, sizeof *batch->normals)};
    return batch->places && batch->heights && batch->spline_distances && batch->normals
               ? DRUMLIN_OK
               : DRUMLIN_NO_MEMORY;
}

void drumlin_batch_free(drumlin_batch *batch)
{
    free(batch->places);
    free(batch->heights);
    free(batch->spline_distances);
    free(batch->normals);
}

drumlin_error drumlin_batch_ask(drumlin_batch *batch, const drumlin_plot *plot, bool ground,
                                double beyond)
{
    const drumlin_site *site = plot->site;
    if (!batch->count)
        return DRUMLIN_OK;
    if (ground &&
        !site->ground(site->context, batch->places, batch->count, batch->heights, batch->normals))
        return DRUMLIN_STOPPED;
    if (plot->spline_rules &&
        !site->splines(site->context, batch->places, batch->count,
                       plot->layer->spec.spline_margin + beyond, batch->spline_distances))
        return DRUMLIN_STOPPED;
    return DRUMLIN_OK;
}

drumlin_ground drumlin_batch_answer(const drumlin_batch *batch, const drumlin_plot *plot,
                                    size_t index)
{
    const drumlin_point normal = batch->normals[index];
    const double slope = has_slope_rule(&plot->layer->spec)
                             ? atan2(sqrt(normal.x * normal.x + normal.y * normal.y), normal.z)
                             : 0;
    return (drumlin_ground){batch->heights[index], slope * (180 / M_PI),
                            batch->spline_distances[index]};
}
