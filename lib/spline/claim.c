/* The inner loops of the field. README.md explains the weights. */
#include "spline/claim.h"

#include "spline/fill.h"

#define CORE 0.01 /* spacings: the inverse distance stops growing about this near a curve */

/* What each lane sees of one point of a segment. */
struct feet {
    double distance2[LANES], half_width[LANES];
};

/* One spline's sums over the segments that reach a packet. */
struct survey {
    const drumlin_spline *spline;
    const drumlin_field *field;
    struct packet packet;
    double core2;
    double clearance[LANES];            /* the least so far */
    double nearest[LANES], band[LANES]; /* for DRUMLIN_NEAREST */
    double weight[LANES], sum[LANES];
};

static drumlin_xy lane_place(const struct survey *survey, int lane)
{
    return (drumlin_xy){survey->packet.x[lane], survey->packet.y[lane]};
}

/* A cheap test that errs towards true. */
static bool reaches(const drumlin_spline *spline, const struct segment *segment, drumlin_box area)
{
    const drumlin_xy half = {0.5 * (area.x1 - area.x0), 0.5 * (area.y1 - area.y0)};
    const drumlin_xy from_a =
        offset_from(segment->a.at, (drumlin_xy){area.x0 + half.x, area.y0 + half.y});
    const drumlin_xy chord = offset_from(segment->a.at, in_plan(segment->b.at));
    const double t = lesser(positive_part(dot(from_a, chord)) / (dot(chord, chord) + DBL_MIN), 1);
    const drumlin_xy away = {from_a.x - t * chord.x, from_a.y - t * chord.y};
    const double reach = spline_reach(spline, segment) + sqrt(dot(half, half));
    return dot(away, away) <= reach * reach;
}

static size_t next_in_reach(const drumlin_spline *spline, const drumlin_box *area, size_t index)
{
    index = drumlin_spline_next(spline, area, index);
    while (index < spline->count && !reaches(spline, &spline->segments[index], *area))
        index = drumlin_spline_next(spline, area, index + 1);
    return index;
}

static void see_surfel(const struct survey *survey, const struct surfel *surfel,
                       struct feet *restrict feet)
{
    for (int i = 0; i < LANES; i++) {
        const drumlin_xy away = offset_from(surfel->at, lane_place(survey, i));
        feet->distance2[i] = dot(away, away);
        feet->half_width[i] = surfel->half_width;
    }
}

static void see_nearest(const struct survey *survey, const struct segment *segment,
                        struct feet *restrict feet, double *restrict heights)
{
    for (int i = 0; i < LANES; i++) {
        const struct foot foot = segment_nearest(segment, lane_place(survey, i));
        feet->distance2[i] = foot.distance2;
        feet->half_width[i] = foot.half_width;
        heights[i] = foot.height;
    }
}

static void see_widest(const struct survey *survey, const struct segment *segment,
                       struct feet *restrict feet)
{
    for (int i = 0; i < LANES; i++) {
        const struct foot foot = segment_widest(segment, lane_place(survey, i), feet->distance2[i]);
        feet->distance2[i] = foot.distance2;
        feet->half_width[i] = foot.half_width;
    }
}

/* Turns weights of power 4 into those of the field's power. Whole powers are much the faster. */
static void change_power(const struct survey *survey, const struct feet *feet,
                         double *restrict weights)
{
    const double excess = survey->field->power - 4;
    const int whole = (int)excess;
    double factors[LANES];
    if (whole != excess) {
        for (int i = 0; i < LANES; i++)
            if (weights[i] > 0)
                weights[i] *= pow(feet->distance2[i] + survey->core2, -0.5 * excess);
        return;
    }
    for (int i = 0; i < LANES; i++)
        factors[i] = sqrt(feet->distance2[i] + survey->core2);
    if (whole > 0)
        for (int i = 0; i < LANES; i++)
            factors[i] = 1 / factors[i];
    for (int times = whole > 0 ? whole : -whole; times > 0; times--)
        for (int i = 0; i < LANES; i++)
            weights[i] *= factors[i];
}

/* (1 - d^2 / reach^2)^2 / d^power */
static void weigh_inversely(const struct survey *survey, const struct feet *feet,
                            double *restrict weights)
{
    for (int i = 0; i < LANES; i++) {
        const double reach = feet->half_width[i] + survey->spline->falloff, reach2 = reach * reach;
        const double root = positive_part(reach2 - feet->distance2[i]) /
                            (reach2 * (feet->distance2[i] + survey->core2));
        weights[i] = root * root;
    }
    if (survey->field->power != 4)
        change_power(survey, feet, weights);
}

/* The distance, stretched over the falloff so that every part of a spline ends at the same value:
 * then a narrow part that is out of reach is never nearer than a wide part that is not. */
static double remoteness(const drumlin_spline *spline, const struct feet *feet, int lane)
{
    const double distance = sqrt(feet->distance2[lane]), half_width = feet->half_width[lane];
    const double faded = lesser(positive_part(distance - half_width), spline->falloff);
    return distance + (spline->widest - half_width) * faded * (1 / spline->falloff);
}

static void weigh_nearest(const struct survey *survey, const struct feet *feet,
                          double *restrict weights)
{
    for (int i = 0; i < LANES; i++) {
        const double reach = feet->half_width[i] + survey->spline->falloff, reach2 = reach * reach;
        const double lag = remoteness(survey->spline, feet, i) - survey->nearest[i];
        const double root = positive_part(survey->band[i] - positive_part(lag)) *
                            positive_part(reach2 - feet->distance2[i]) / reach2;
        weights[i] = root * root;
    }
}

static void weigh(const struct survey *survey, const struct feet *feet, double *restrict weights)
{
    if (survey->field->blend == DRUMLIN_IDW)
        weigh_inversely(survey, feet, weights);
    else
        weigh_nearest(survey, feet, weights);
}

/* Lets one more point of a segment raise the peak of its weight and pave the ground. */
static void touch(struct survey *survey, const struct feet *feet, double *restrict peaks)
{
    double weights[LANES];
    weigh(survey, feet, weights);
    for (int i = 0; i < LANES; i++) {
        const double clearance = sqrt(feet->distance2[i]) - feet->half_width[i];
        survey->clearance[i] = lesser(survey->clearance[i], clearance);
        peaks[i] = greater(peaks[i], weights[i]);
    }
}

/* A segment counts for as much as the weight rises and falls along it. */
static void add_segment(struct survey *survey, const struct segment *segment)
{
    struct feet feet;
    double at_a[LANES], at_b[LANES], peaks[LANES], heights[LANES];
    see_surfel(survey, &segment->a, &feet);
    weigh(survey, &feet, at_a);
    see_surfel(survey, &segment->b, &feet);
    weigh(survey, &feet, at_b);
    for (int i = 0; i < LANES; i++)
        peaks[i] = greater(at_a[i], at_b[i]);
    see_nearest(survey, segment, &feet, heights);
    touch(survey, &feet, peaks);
    if (segment->flare != 0) {
        see_widest(survey, segment, &feet);
        touch(survey, &feet, peaks);
    }
    const double keep_a = 1 - segment->turn_a, keep_b = 1 - segment->turn_b;
    for (int i = 0; i < LANES; i++) {
        const double weight = (peaks[i] - keep_a * at_a[i]) + (peaks[i] - keep_b * at_b[i]);
        survey->weight[i] += weight;
        survey->sum[i] += weight * heights[i];
    }
}

static void find_nearest(struct survey *survey, size_t first)
{
    const drumlin_spline *spline = survey->spline;
    for (int i = 0; i < LANES; i++)
        survey->nearest[i] = spline->widest + spline->falloff;
    for (size_t s = first; s < spline->count;
         s = next_in_reach(spline, &survey->packet.area, s + 1)) {
        struct feet feet;
        double heights[LANES];
        see_nearest(survey, &spline->segments[s], &feet, heights);
        for (int i = 0; i < LANES; i++)
            survey->nearest[i] = lesser(survey->nearest[i], remoteness(spline, &feet, i));
    }
    for (int i = 0; i < LANES; i++)
        survey->band[i] = blur_band(survey->field->blur, survey->nearest[i], spline->spacing);
}

static void run_survey(struct survey *restrict survey, size_t first, struct claims *restrict claims)
{
    const drumlin_spline *spline = survey->spline;
    const bool nearest = survey->field->blend == DRUMLIN_NEAREST;
    for (int i = 0; i < LANES; i++) {
        survey->clearance[i] = spline->falloff;
        survey->weight[i] = survey->sum[i] = 0;
    }
    if (nearest)
        find_nearest(survey, first);
    for (size_t s = first; s < spline->count;
         s = next_in_reach(spline, &survey->packet.area, s + 1))
        add_segment(survey, &spline->segments[s]);
    const double *standing = nearest ? survey->nearest : survey->weight;
    for (int i = 0; i < LANES; i++) {
        claims->cover[i] = smoothstep(1 - survey->clearance[i] / spline->falloff);
        claims->height[i] = survey->sum[i] / (survey->weight[i] + DBL_MIN);
        claims->standing[i] = standing[i];
    }
    for (int i = 0; i < LANES; i++)
        if (survey->weight[i] == 0)
            claims->cover[i] = 0;
}

#ifdef __x86_64__
/* The same operations in wider registers, so the same bits. */
__attribute__((target("avx2"), flatten)) static void
run_survey_avx2(struct survey *restrict survey, size_t first, struct claims *restrict claims)
{
    run_survey(survey, first, claims);
}
#endif

static void run_fastest_survey(struct survey *survey, size_t first, struct claims *claims)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        run_survey_avx2(survey, first, claims);
        return;
    }
#endif
    run_survey(survey, first, claims);
}

/* A place inside a fill stands like one on a centre line. */
static void claim_inside(const struct survey *survey, struct claims *claims)
{
    const struct packet *packet = &survey->packet;
    const drumlin_field *field = survey->field;
    const double standing =
        field->blend == DRUMLIN_IDW ? 2 * pow(survey->core2, -0.5 * field->power) : 0;
    int windings[LANES];
    drumlin_fill_wind(survey->spline, packet->area, packet->x, packet->y, LANES, windings);
    for (int i = 0; i < LANES; i++) {
        if (windings[i] == 0)
            continue;
        claims->cover[i] = 1;
        claims->height[i] = drumlin_fill_height(survey->spline, lane_place(survey, i));
        claims->standing[i] = standing;
    }
}

bool drumlin_spline_claim(const drumlin_spline *spline, const drumlin_field *field,
                          const struct packet *packet, struct claims *claims)
{
    if (!boxes_meet(drumlin_spline_bounds(spline), packet->area))
        return false;
    const size_t first = next_in_reach(spline, &packet->area, 0);
    if (first == spline->count && !spline->fill)
        return false;
    struct survey survey;
    survey.spline = spline;
    survey.field = field;
    survey.packet = *packet;
    survey.core2 = CORE * spline->spacing * CORE * spline->spacing;
    run_fastest_survey(&survey, first, claims);
    if (spline->fill)
        claim_inside(&survey, claims);
    return true;
}
