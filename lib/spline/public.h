/* The public interface of splines. */
#ifndef DRUMLIN_SPLINE_PUBLIC_H
#define DRUMLIN_SPLINE_PUBLIC_H

#include "drumlin.h"

/* ---- Splines ---- */

#define DRUMLIN_MAX_NODES 10000
#define DRUMLIN_MAX_TILT 75.0 /* also the steepest that a curve may climb */

typedef enum drumlin_curve {
    DRUMLIN_CATMULL_ROM, /* centripetal */
    DRUMLIN_POLY,
    DRUMLIN_BEZIER
} drumlin_curve;

/* What a spline may do to the ground: an embankment only raises it, a riverbed only lowers it. */
typedef enum drumlin_effect { DRUMLIN_BOTH, DRUMLIN_RAISE, DRUMLIN_LOWER } drumlin_effect;

typedef struct drumlin_node {
    drumlin_point at;
    drumlin_point in, out; /* Bézier handles, as offsets from `at` */
    double tilt;           /* positive raises the left side, looking along the curve */
    double width;
    bool has_in, has_out; /* a handle left out keeps the curve smooth */
    bool has_width;       /* or else the path's width applies */
} drumlin_node;

/* A spline as authored. It borrows its nodes. The transform carries the road's surface along, so a
 * mirror keeps the high side of a bank; `width` and `falloff` grow by sqrt(|scale.x * scale.y|). */
typedef struct drumlin_path {
    drumlin_curve curve;
    drumlin_effect effect;
    bool closed;
    bool fill;      /* pave the inside of a closed curve too */
    int priority;   /* a higher one lies over a lower one */
    double width;   /* edge to edge, in plan */
    double falloff; /* beyond each edge, over which the spline fades into the ground */
    const drumlin_node *nodes;
    size_t count;
    drumlin_transform transform;
} drumlin_path;

/* The functions below return DRUMLIN_INVALID for exactly the paths that this refuses. It follows
 * the whole curve, so it may also return DRUMLIN_NO_MEMORY. */
drumlin_error drumlin_path_check(const drumlin_path *path, double spacing, drumlin_fault *fault);

/* The centre line as control points, a spacing apart at most. `count` receives their number, and
 * the first `capacity` of them are written: call with a capacity of 0 to size the buffer. */
drumlin_error drumlin_path_points(const drumlin_path *path, double spacing, drumlin_point *points,
                                  size_t capacity, size_t *count);

/* A path, sampled and indexed for one spacing. It keeps no pointer to the path. */
typedef struct drumlin_spline drumlin_spline;

drumlin_error drumlin_spline_create(const drumlin_path *path, double spacing,
                                    drumlin_spline **spline);
void drumlin_spline_destroy(drumlin_spline *spline);
size_t drumlin_spline_bytes(const drumlin_spline *spline);

/* Outside this box the spline has no effect, whatever the field. */
drumlin_box drumlin_spline_bounds(const drumlin_spline *spline);

typedef enum drumlin_blend { DRUMLIN_IDW, DRUMLIN_NEAREST } drumlin_blend;

/* How a world settles the ground between curves that are about equally near. */
typedef struct drumlin_field {
    drumlin_blend blend;
    double power; /* of the inverse distance, for DRUMLIN_IDW; 4 is a good default */
    double blur;  /* a radius, for DRUMLIN_NEAREST */
} drumlin_field;

/* Names the field "blend", "power" or "blur". */
drumlin_error drumlin_field_check(const drumlin_field *field, double spacing, drumlin_fault *fault);

/* Splines of one spacing, in any order, and a field that passes its check. It borrows the splines.
 * Each call below looks at every spline's bounds, and at no more of those that are out of reach. */
typedef struct drumlin_splines {
    const drumlin_spline *const *items;
    size_t count;
    drumlin_field field;
} drumlin_splines;

/* Shapes the ground in `heights`, in place. The bits of a result depend only on its place, the
 * ground there and the splines that reach it. After DRUMLIN_NO_MEMORY, `heights` is half done. */
drumlin_error drumlin_splines_grid(const drumlin_splines *splines, const drumlin_grid *grid,
                                   float *heights);

/* The same anywhere. `normals` holds the ground's unit normals and is updated too, or is NULL. */
drumlin_error drumlin_splines_probe(const drumlin_splines *splines, const drumlin_xy *places,
                                    size_t count, double *heights, drumlin_point *normals);

/* The distance in plan to the nearest paved edge: 0 on a road or in a fill, `limit` at most. */
void drumlin_splines_distance(const drumlin_splines *splines, const drumlin_xy *places,
                              size_t count, double limit, double *distances);

/* Marks areas outside which, and on whose edges, replacing `before` by `after` changes no bit of
 * any height, whatever other splines there are. Either may be NULL. */
void drumlin_spline_compare(const drumlin_field *field, const drumlin_spline *before,
                            const drumlin_spline *after, drumlin_mark *mark, void *context);

#endif
