/* Scatter: grass, rocks and trees that follow the terrain. */
#ifndef DRUMLIN_SCATTER_PUBLIC_H
#define DRUMLIN_SCATTER_PUBLIC_H

#include "drumlin.h"

/* ---- Obstacles ---- */

#define DRUMLIN_MAX_CORNERS 10000    /* of a region or a footprint */
#define DRUMLIN_MAX_TRIANGLES 500000 /* of a mesh, and as many vertices */

/* A prism if it has a footprint, or else a mesh. It borrows its arrays. */
typedef struct drumlin_obstacle_spec {
    const drumlin_xy *footprint; /* a simple polygon of either winding */
    size_t footprint_count;
    double bottom, top;
    const drumlin_point *vertices;
    size_t vertex_count;
    const uint32_t *triangles; /* three vertices each, anticlockwise as seen from outside */
    size_t triangle_count;
    drumlin_transform transform;
} drumlin_obstacle_spec;

typedef struct drumlin_obstacle drumlin_obstacle;

drumlin_error drumlin_obstacle_create(const drumlin_obstacle_spec *spec,
                                      drumlin_obstacle **obstacle, drumlin_fault *fault);
void drumlin_obstacle_destroy(drumlin_obstacle *obstacle);
size_t drumlin_obstacle_bytes(const drumlin_obstacle *obstacle);
drumlin_box drumlin_obstacle_bounds(const drumlin_obstacle *obstacle);

/* ---- Scatter layers ---- */

#define DRUMLIN_MAX_ITEMS 256
#define DRUMLIN_MAX_CONTROLS 64
#define DRUMLIN_MAX_PLANTED 250000    /* instances that a layer may expect in one block */
#define DRUMLIN_MAX_RADIUS 1000       /* of an item; also the longest edge distance and margin */
#define DRUMLIN_MAX_RADIUS_RATIO 1000 /* a layer's largest item radius over its smallest */
#define DRUMLIN_MAX_SCALE_RATIO 8     /* the same for its radius scales, multiplied together */

/* Both ends included. */
typedef struct drumlin_interval {
    double low, high;
} drumlin_interval;

/* A kind of thing to plant. Radius and size are drawn evenly from their intervals. */
typedef struct drumlin_item {
    double weight; /* its share of the instances, by number */
    drumlin_interval radius;
    drumlin_interval size;
} drumlin_item;

/* Factors on an instance's radius and size. */
typedef struct drumlin_scales {
    double radius_scale, size_scale;
} drumlin_scales;

typedef struct drumlin_control {
    drumlin_xy at; /* in the region's coordinates */
    drumlin_scales scales;
} drumlin_control;

/* Scales that hold where plantable ground ends, and fade to 1 at `distance` from there. */
typedef struct drumlin_edge {
    double distance;
    drumlin_scales scales;
} drumlin_edge;

/* The transform places the region and the controls, and carries the pattern along. It scales no
 * other length. The scales of edge, centre and rim, and controls multiply. It borrows its arrays.
 */
typedef struct drumlin_layer_spec {
    const drumlin_xy *region; /* a simple polygon of either winding */
    size_t region_count;
    const drumlin_item *items;
    size_t item_count;
    uint64_t seed;
    double nudge;    /* taken off the radius of the sphere that must clear obstacles */
    double headroom; /* the least gap under an overhang */
    drumlin_edge edge;
    drumlin_scales centre, rim; /* farthest from the region's outline, and on it */
    const drumlin_control *controls;
    size_t control_count;
    drumlin_interval slope;  /* degrees from level */
    drumlin_interval height; /* in the world; either end may be infinite */
    double spline_margin;    /* instances stand farther than this from splines; negative for off */
    drumlin_transform transform;
} drumlin_layer_spec;

/* No region and no items, seed 1, headroom 1, every scale 1, and no rule about the terrain. */
drumlin_layer_spec drumlin_layer_default(void);

typedef struct drumlin_layer drumlin_layer;

/* `spacing` is the world's. It serves only to check DRUMLIN_MAX_PLANTED. */
drumlin_error drumlin_layer_create(const drumlin_layer_spec *spec, double spacing,
                                   drumlin_layer **layer, drumlin_fault *fault);
void drumlin_layer_destroy(drumlin_layer *layer);
size_t drumlin_layer_bytes(const drumlin_layer *layer);

/* Holds every instance's position. */
drumlin_box drumlin_layer_bounds(const drumlin_layer *layer);

/* No ground, obstacle or spline farther than this from a box changes its instances, and planting
 * it asks about no place farther away. Such places may lie beyond DRUMLIN_MAX_XY. */
double drumlin_layer_reach(const drumlin_layer *layer);

/* ---- Planting ---- */

/* What a layer grows on. It borrows everything that it points to. A callback's answer for a place
 * must not depend on the rest of its batch. It returns false to stop the planting. */
typedef struct drumlin_site {
    const drumlin_obstacle *const *obstacles; /* in any order; far ones cost little */
    size_t obstacle_count;
    /* Heights and unit normals. */
    bool (*ground)(void *context, const drumlin_xy *places, size_t count, double *heights,
                   drumlin_point *normals);
    /* Distances to the nearest spline's edge, capped at `limit`: zero on a spline, or better,
     * negative. NULL where there are no splines. */
    bool (*splines)(void *context, const drumlin_xy *places, size_t count, double limit,
                    double *distances);
    void *context;
} drumlin_site;

typedef struct drumlin_instance {
    size_t item; /* an index into the layer's items */
    drumlin_point position, normal;
    double radius;   /* no two instances stand closer, in plan, than the sum of their radii */
    double rotation; /* about z, from 0 up to 360 */
    double scale;    /* the item's size, times the size scales at this place */
} drumlin_instance;

/* The instances with x0 <= x < x1 and y0 <= y < y1, in an order that every box agrees on. The
 * caller passes `*instances`, which may be NULL, to free(). Memory grows with the box: one that
 * expects over 8 * DRUMLIN_MAX_PLANTED instances is DRUMLIN_INVALID. */
drumlin_error drumlin_layer_plant(const drumlin_layer *layer, const drumlin_site *site,
                                  drumlin_box box, drumlin_instance **instances, size_t *count);

#endif
