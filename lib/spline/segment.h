/* Surfels, and the segments of curve that join them. The functions have no branches, so that loops
 * over places can use vector instructions. */
#ifndef DRUMLIN_SPLINE_SEGMENT_H
#define DRUMLIN_SPLINE_SEGMENT_H

#include "drumlin.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A point of a curve, and the plane of the road there. */
struct surfel {
    drumlin_point at;
    drumlin_xy heading; /* a unit vector */
    drumlin_xy slope;   /* the plane's rise per metre east and north */
    double half_width;
};

/* A gentle piece of curve: a cubic that runs at nearly even speed as t goes from 0 to 1. Its slope
 * is quadratic and its width linear. It is all doubles, so equal bytes mean equal effect. */
struct segment {
    struct surfel a, b;
    drumlin_point bend_a, bend_b; /* it leaves its chord by t (1 - t) times a mix of these */
    drumlin_xy bow;               /* and its slope leaves a linear one by t (1 - t) times this */
    double length;                /* of the chord, in plan */
    double bulge;                 /* the curve is no further than this from the chord */
    double flare;          /* the tangent of the angle between the edge and the centre line */
    double turn_a, turn_b; /* the curve's turning at each end, from 0 for none to 1 for a tip */
};

/* What a place sees of one point of a segment. */
struct foot {
    double distance2; /* squared, in plan */
    double half_width;
    double height; /* of that point's plane, at the place */
};

static inline bool same_bytes(const void *a, const void *b, size_t size)
{
    return memcmp(a, b, size) == 0;
}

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

/* Like mix, but exact at both ends. */
static inline double weighted(double a, double b, double t)
{
    return (1 - t) * a + t * b;
}

/* From the chord to the curve. */
static inline drumlin_point segment_bend(const struct segment *segment, double t)
{
    const drumlin_point a = segment->bend_a, b = segment->bend_b;
    const double arch = t * (1 - t);
    return (drumlin_point){arch * mix(a.x, b.x, t), arch * mix(a.y, b.y, t),
                           arch * mix(a.z, b.z, t)};
}

static inline drumlin_xy segment_slope(const struct segment *segment, double t)
{
    const drumlin_xy a = segment->a.slope, b = segment->b.slope;
    const double arch = t * (1 - t);
    return (drumlin_xy){weighted(a.x, b.x, t) + arch * segment->bow.x,
                        weighted(a.y, b.y, t) + arch * segment->bow.y};
}

/* The `t` that lies abreast of a place, moved `lead` metres along the curve and kept from 0 to 1.
 * It divides the gap between the normals at the two ends, so it runs on into the next segment. */
static inline double segment_abreast(const struct segment *segment, drumlin_xy place, double lead)
{
    const double past_a = dot(offset_from(segment->a.at, place), segment->a.heading) + lead;
    const double past_b = dot(offset_from(segment->b.at, place), segment->b.heading) + lead;
    return 0.5 + 0.5 * (past_a + past_b) / (fabs(past_a) + fabs(past_b) + DBL_MIN);
}

static inline struct foot surfel_foot(const struct surfel *surfel, drumlin_xy place)
{
    const drumlin_xy away = offset_from(surfel->at, place);
    return (struct foot){dot(away, away), surfel->half_width,
                         surfel->at.z + dot(surfel->slope, away)};
}

/* At either end this is that surfel's foot, bit for bit. */
static inline struct foot segment_foot(const struct segment *segment, drumlin_xy place, double t)
{
    const struct surfel *a = &segment->a, *b = &segment->b;
    const drumlin_xy from_a = offset_from(a->at, place), from_b = offset_from(b->at, place);
    const drumlin_point bend = segment_bend(segment, t);
    const drumlin_xy away = {weighted(from_a.x, from_b.x, t) - bend.x,
                             weighted(from_a.y, from_b.y, t) - bend.y};
    const double z = weighted(a->at.z, b->at.z, t) + bend.z;
    return (struct foot){dot(away, away), weighted(a->half_width, b->half_width, t),
                         z + dot(segment_slope(segment, t), away)};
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
