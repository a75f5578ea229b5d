/* A plot is the box being planted and its surroundings. It says where an instance may stand. */
#ifndef DRUMLIN_SCATTER_PLOT_H
#define DRUMLIN_SCATTER_PLOT_H

#include "scatter/layer.h"
#include "scatter/vector.h"

/* Lasts for one planting. It owns its list and index of obstacles, and borrows the rest. */
typedef struct drumlin_plot {
    const drumlin_layer *layer;
    const drumlin_site *site;
    drumlin_box box;                    /* in the world */
    drumlin_box frame_bounds;           /* of that box */
    const drumlin_obstacle **obstacles; /* those within reach */
    drumlin_bvh index;
    bool inside;       /* the region holds everything within reach */
    bool outside;      /* the region holds none of the box */
    bool ground_rules; /* slope or height rules some ground out */
    bool spline_rules;
} drumlin_plot;

/* What the rules ask about a place. What none of them asks may be left at zero. */
typedef struct drumlin_ground {
    double height, slope, spline_distance;
} drumlin_ground;

/* World places to ask the site about, and its answers. It owns its arrays. */
typedef struct drumlin_batch {
    size_t count;
    drumlin_xy *places;
    double *heights, *spline_distances;
    drumlin_point *normals;
} drumlin_batch;

/* The caller frees `plot` even if this fails. */
drumlin_error drumlin_plot_open(drumlin_plot *plot, const drumlin_layer *layer,
                                const drumlin_site *site, drumlin_box box);
void drumlin_plot_free(drumlin_plot *plot);

/* Whether anything but the region could refuse an instance, anywhere in the plot. */
bool drumlin_plot_has_rules(const drumlin_plot *plot);

/* The same, for a world place and everything within `radius` of it. */
bool drumlin_plot_has_rules_at(const drumlin_plot *plot, drumlin_xy world, double radius);

/* Whether a sphere of `radius` may stand at a world place, by every rule but the region. */
bool drumlin_plot_admits(const drumlin_plot *plot, drumlin_xy world, drumlin_ground ground,
                         double radius);

/* Makes an empty batch. The caller frees it even if this fails. */
drumlin_error drumlin_batch_reserve(drumlin_batch *batch, size_t capacity);
void drumlin_batch_free(drumlin_batch *batch);

/* Asks about the splines, up to `beyond` past the layer's margin, and if `ground` about that. */
drumlin_error drumlin_batch_ask(drumlin_batch *batch, const drumlin_plot *plot, bool ground,
                                double beyond);
drumlin_ground drumlin_batch_answer(const drumlin_batch *batch, const drumlin_plot *plot,
                                    size_t index);

/* Whether a world place lies within `margin` of the box. */
static inline bool drumlin_plot_near(const drumlin_plot *plot, drumlin_xy world, double margin)
{
    const double x = world.x - clamp(world.x, plot->box.x0, plot->box.x1);
    const double y = world.y - clamp(world.y, plot->box.y0, plot->box.y1);
    return x * x + y * y <= margin * margin;
}

#endif
