/* A scatter layer, compiled. Its pattern lives in a frame of its own, which moves, turns and
 * mirrors with the layer but is never stretched. Places are in that frame unless they are called
 * world. */
#ifndef DRUMLIN_SCATTER_LAYER_H
#define DRUMLIN_SCATTER_LAYER_H

#include "scatter/polygon.h"
#include "scatter/recipe.h"

/* A candidate feels an earlier disc out to this many times the sum of their radii. */
#define DRUMLIN_SNUG 1.3

/* A bound is looser than it must be by this factor, which outweighs all rounding. */
#define DRUMLIN_SLACK 1.001

/* A round of the recipe, with the lengths that carry it out. Margins are measured from the box
 * that is being planted. */
typedef struct drumlin_pass {
    const drumlin_round *round;
    double largest;          /* no radius is larger, at any scale */
    double cell;             /* of the lattice that holds the candidates */
    double survey_step;      /* of the lattice on which the ground is sampled */
    double scale_step;       /* of the lattice on which the scales are sampled */
    double disc_margin;      /* discs farther out touch no later candidate that matters */
    double candidate_margin; /* candidates farther out are no rivals of those discs */
} drumlin_pass;

/* Owns everything that it points to. */
struct drumlin_layer {
    drumlin_layer_spec spec; /* with copies of its items and controls, and no region */
    drumlin_item *items;
    drumlin_control controls[DRUMLIN_MAX_CONTROLS]; /* in the frame */
    drumlin_polygon region;
    drumlin_point axes[2]; /* the frame's x and y directions in the world */
    double depth;          /* from the rim to the centre, if their scales differ */
    drumlin_interval radius_scale;
    drumlin_recipe recipe;
    drumlin_pass passes[DRUMLIN_MAX_ROUNDS];
    double reach;
};

drumlin_error drumlin_layer_check(const drumlin_layer_spec *spec, drumlin_fault *fault);

/* The least and the greatest product of a layer's radius scales. */
drumlin_interval drumlin_layer_radius_scale(const drumlin_layer_spec *spec);

/* The most instances to expect in an area of square metres, or work to match. */
double drumlin_layer_expected(const drumlin_layer *layer, double area);

/* How far out the nodes lie that a lattice needs, to be sampled anywhere within `margin`. */
double drumlin_node_margin(double margin, double step);

/* How far out a pass looks for the edges of plantable ground. */
double drumlin_edge_margin(const drumlin_layer *layer, const drumlin_pass *pass);

static inline bool drumlin_scales_differ(drumlin_scales a, drumlin_scales b)
{
    return a.radius_scale != b.radius_scale || a.size_scale != b.size_scale;
}

static inline bool drumlin_layer_has_edge(const drumlin_layer_spec *spec)
{
    return spec->edge.distance > 0 &&
           drumlin_scales_differ(spec->edge.scales, (drumlin_scales){1, 1});
}

static inline drumlin_xy drumlin_layer_to_world(const drumlin_layer *layer, drumlin_xy place)
{
    const drumlin_point *axes = layer->axes, origin = layer->spec.transform.translate;
    return (drumlin_xy){place.x * axes[0].x + place.y * axes[1].x + origin.x,
                        place.x * axes[0].y + place.y * axes[1].y + origin.y};
}

#endif
