/* Surfels, and the segments of curve that join them. The functions have no branches, so that loops
 * over places can use vector instructions. */
#ifndef DRUMLIN_SPLINE_SEGMENT_H
#define DRUMLIN_SPLINE_SEGMENT_H

#include "drumlin.h"

#include <float.h>
#include <math.h>

/* A point of a curve, and the plane of the road there. */
struct surfel {
    drumlin_point at;
    drumlin_xy heading; /* a unit vector */
    drumlin_xy slope;   /* the plane's rise per metre east and north */
    double half_width;
};

/* A gentle piece of curve: a.at + t * c1 + t^2 * c2 + t^3 * c3 for t from 0 to 1, at nearly even
 * speed. Slope and width change linearly. It is all doubles, so equal bytes mean equal effect. */
struct segment {
    struct surfel a, b;
    drumlin_point c1, c2, c3;
    double length;         /* of the chord, in plan */
    double bulge;          /* the curve is no further than this from the chord */
    double flare;          /* the tangent of the angle between the edge and the centre line */
    double turn_a, turn_b; /* the curve's turning at each end, from 0 for none to 1 for a tip */
};

/* What a place sees of one point of a segment. */
struct foot {
    double distance2; /* squared, in plan */
    double half_width;
    double height; /* of that point's plane, at the place */
};

static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

static inline double positive_part(double value)
{
    return 0.5 * (value + fabs(value));
}

static inline double mix(double a, double b, double t)
{
    return a + t * (b - a);
}

static inline double dot(drumlin_xy a, drumlin_xy b)
{
    return a.x * b.x + a.y * b.y;
}

static inline double cross(drumlin_xy a, drumlin_xy b)
{
    return a.x * b.y - a.y * b.x;
}

static inline drumlin_xy offset_from(drumlin_point origin, drumlin_xy place)
{
    return (drumlin_xy){place.x - origin.x, place.y - origin.y};
}

static inline drumlin_xy in_plan(drumlin_point point)
{
    return (drumlin_xy){point.x, point.y};
}

/* The point at `t`, as an offset from the segment's start. */
static inline drumlin_point segment_advance(const struct segment *segment, double t)
{
    const drumlin_point c1 = segment->c1, c2 = segment->c2, c3 = segment->c3;
    return (drumlin_point){t * (c1.x + t * (c2.x + t * c3.x)), t * (c1.y + t * (c2.y + t * c3.y)),
                           t * (c1.z + t * (c2.z + t * c3.z))};
}

/* The `t` that lies abreast of a place, moved `lead` metres along the curve and kept from 0 to 1.
 * It divides the gap between the normals at the two ends, so it runs on into the next segment. */
static inline double segment_abreast(const struct segment *segment, drumlin_xy place, double lead)
{
    const double past_a = dot(offset_from(segment->a.at, place), segment->a.heading) + lead;
    const double past_b = dot(offset_from(segment->b.at, place), segment->b.heading) + lead;
    return 0.5 + 0.5 * (past_a + past_b) / (fabs(past_a) + fabs(past_b) + DBL_MIN);
}

static inline struct foot segment_foot(const struct segment *segment, drumlin_xy place, double t)
{
    const struct surfel *a = &segment->a, *b = &segment->b;
    const drumlin_point advance = segment_advance(segment, t);
    const drumlin_xy away = offset_from(advance, offset_from(a->at, place));
    const drumlin_xy slope = {mix(a->slope.x, b->slope.x, t), mix(a->slope.y, b->slope.y, t)};
    return (struct foot){dot(away, away), mix(a->half_width, b->half_width, t),
                         a->at.z + advance.z + dot(slope, away)};
}

static inline struct foot segment_nearest(const struct segment *segment, drumlin_xy place)
{
    return segment_foot(segment, place, segment_abreast(segment, place, 0));
}

/* Where a road widens, its nearest edge belongs to a point further along than the nearest one. */
static inline struct foot segment_widest(const struct segment *segment, drumlin_xy place,
                                         double distance2)
{
    const double lead = segment->flare * sqrt(distance2);
    return segment_foot(segment, place, segment_abreast(segment, place, lead));
}

/* How far outside the paved edge the place lies. */
static inline double foot_clearance(struct foot foot)
{
    return sqrt(foot.distance2) - foot.half_width;
}

#endif
