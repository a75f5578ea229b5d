/* A spline's segments, and the tree of boxes that finds those near an area. */
#ifndef DRUMLIN_SPLINE_SPLINE_H
#define DRUMLIN_SPLINE_SPLINE_H

#include "drumlin.h"
#include "spline/segment.h"

#define NORMAL_STEP 1e-3 /* spacings: a normal comes from the heights this far to each side */
#define EMPTY_BOX ((drumlin_box){INFINITY, INFINITY, -INFINITY, -INFINITY})

/* It owns both arrays, and never changes. */
struct drumlin_spline {
    struct segment *segments;
    size_t count;
    /* Box 1 is the root, box n holds boxes 2n and 2n + 1, and box `leaves` + i is all that segment
     * i reaches. The segments follow the curve, so neighbours in the array are near in the world.
     */
    drumlin_box *boxes;
    size_t leaves;
    double spacing;
    double falloff;         /* above 0 */
    double widest;          /* the greatest half width */
    double lowest, highest; /* of the surfels */
    drumlin_effect effect;
    int priority;
    bool fill;
    bool flat; /* a fill whose surfels all lie in one level plane */
};

static inline bool boxes_meet(drumlin_box a, drumlin_box b)
{
    return a.x0 <= b.x1 && b.x0 <= a.x1 && a.y0 <= b.y1 && b.y0 <= a.y1;
}

static inline drumlin_box box_union(drumlin_box a, drumlin_box b)
{
    return (drumlin_box){lesser(a.x0, b.x0), lesser(a.y0, b.y0), greater(a.x1, b.x1),
                         greater(a.y1, b.y1)};
}

static inline drumlin_box box_around(drumlin_xy place, double radius)
{
    return (drumlin_box){place.x - radius, place.y - radius, place.x + radius, place.y + radius};
}

/* No height or normal further than this from the segment's chord depends on it. */
static inline double spline_reach(const drumlin_spline *spline, const struct segment *segment)
{
    return greater(segment->a.half_width, segment->b.half_width) + segment->bulge +
           spline->falloff + 2 * NORMAL_STEP * spline->spacing;
}

static inline drumlin_box spline_segment_box(const drumlin_spline *spline, size_t index)
{
    return spline->boxes[spline->leaves + index];
}

/* The first segment from `index` on whose box meets the area, or else `count`. */
size_t drumlin_spline_next(const drumlin_spline *spline, const drumlin_box *area, size_t index);

#endif
