/* The inner loops of the field. README.md explains the weights. */
#include "spline/claim.h"

#include "spline/fill.h"

#define CORE 0.01 /* spacings: the inverse distance stops growing about this near a curve */

/* A struct foot for each lane. */
struct feet {
    double distance2[LANES], half_width[LANES], height[LANES];
};

/* One end of a segment, which is often the start of the next. */
struct end {
    const struct surfel *surfel;
    struct feet feet;
    double weights[LANES];
};

/* One spline's sums over the segments that reach a packet. */
struct survey {
    const drumlin_spline *spline;
    const drumlin_field *field;
    struct packet packet;
    drumlin_xy centre; /* of a circle around the packet */
    double radius;
    double horizon; /* no segment further than this from the centre has weight */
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
static bool reaches(const struct survey *survey, const struct segment *segment)
{
    const double reach = lesser(spline_reach(survey->spline, segment) + survey->radius,
                                survey->horizon + segment->bulge);
    const drumlin_xy from_a = offset_from(segment->a.at, survey->centre);
    if (dot(from_a, from_a) <= reach * reach)
        return true;
    const drumlin_xy chord = offset_from(segment->a.at, in_plan(segment->b.at));
    const double t = lesser(positive_part(dot(from_a, chord)) / (dot(chord, chord) + DBL_MIN), 1);
    const drumlin_xy away = {from_a.x - t * chord.x, from_a.y - t * chord.y};
    return dot(away, away) <= reach * reach;
}

static size_t next_in_reach(const struct survey *survey, size_t index)
{
    const drumlin_spline *spline = survey->spline;
    for (; index < spline->count; index++) {
        if (!boxes_meet(spline_segment_box(spline, index), survey->packet.area))
            index = drumlin_spline_next(spline, &survey->packet.area, index);
        if (index == spline->count || reaches(survey, &spline->segments[index]))
            break;
    }
    return index;
}

/* The end that is every lane's foot, or NULL if some lane may lie abreast of the segment. */
static const struct surfel *common_foot(const struct survey *survey, const struct segment *segment)
{
    const drumlin_xy from_a = offset_from(segment->a.at, survey->centre);
    const double past_a = dot(from_a, segment->a.heading);
    const double past_b = dot(offset_from(segment->b.at, survey->centre), segment->b.heading);
    const double furthest =
        fabs(from_a.x) + fabs(from_a.y) + segment->length + segment->bulge + survey->radius;
    const double margin = survey->radius + fabs(segment->flare) * furthest;
    if (greater(past_a, past_b) < -margin)
        return &segment->a;
    return lesser(past_a, past_b) > margin ? &segment->b : NULL;
}

static void put_foot(struct feet *feet, int lane, struct foot foot)
{
    feet->distance2[lane] = foot.distance2;
    feet->half_width[lane] = foot.half_width;
    feet->height[lane] = foot.height;
}

static void see_surfel(const struct survey *survey, const struct surfel *surfel,
                       struct feet *restrict feet)
{
    for (int i = 0; i < LANES; i++)
        put_foot(feet, i, surfel_foot(surfel, lane_place(survey, i)));
}

static void see_nearest(const struct survey *survey, const struct segment *segment,
                        struct feet *restrict feet)
{
    for (int i = 0; i < LANES; i++)
        put_foot(feet, i, segment_nearest(segment, lane_place(survey, i)));
}

static void see_widest(const struct survey *survey, const struct segment *segment,
                       const struct feet *nearest, struct feet *restrict feet)
{
    for (int i = 0; i < LANES; i++)
        put_foot(feet, i, segment_widest(segment, lane_place(survey, i), nearest->distance2[i]));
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

static void pave(struct survey *restrict survey, const struct feet *feet)
{
    for (int i = 0; i < LANES; i++)
        survey->clearance[i] =
            lesser(survey->clearance[i], sqrt(feet->distance2[i]) - feet->half_width[i]);
}

static void raise_peaks(const struct survey *survey, const struct feet *feet,
                        double *restrict peaks)
{
    double weights[LANES];
    weigh(survey, feet, weights);
    for (int i = 0; i < LANES; i++)
        peaks[i] = greater(peaks[i], weights[i]);
}

static void see_end(const struct survey *survey, const struct surfel *surfel, struct end *end)
{
    if (end->surfel && same_bytes(end->surfel, surfel, sizeof *surfel))
        return;
    end->surfel = surfel;
    see_surfel(survey, surfel, &end->feet);
    weigh(survey, &end->feet, end->weights);
}

/* A segment counts for as much as the weight rises and falls along it, and as its ends turn. */
static void add_segment(struct survey *restrict survey, const struct segment *segment,
                        const struct end *a, const struct end *b)
{
    const struct surfel *common = common_foot(survey, segment);
    struct feet nearest, widest;
    const struct feet *feet = !common ? &nearest : common == &segment->a ? &a->feet : &b->feet;
    double peaks[LANES];
    for (int i = 0; i < LANES; i++)
        peaks[i] = greater(a->weights[i], b->weights[i]);
    if (!common) {
        see_nearest(survey, segment, &nearest);
        raise_peaks(survey, &nearest, peaks);
    }
    if (!common && segment->flare != 0) {
        see_widest(survey, segment, &nearest, &widest);
        raise_peaks(survey, &widest, peaks);
        pave(survey, &widest);
    }
    pave(survey, feet);
    for (int i = 0; i < LANES; i++) {
        const double along = (peaks[i] - a->weights[i]) + (peaks[i] - b->weights[i]);
        const double at_a = segment->turn_a * a->weights[i], at_b = segment->turn_b * b->weights[i];
        survey->weight[i] += along + at_a + at_b;
        survey->sum[i] +=
            along * feet->height[i] + at_a * a->feet.height[i] + at_b * b->feet.height[i];
    }
}

static void add_segments(struct survey *survey, size_t first)
{
    struct end ends[2];
    ends[0].surfel = ends[1].surfel = NULL;
    for (size_t s = first; s < survey->spline->count; s = next_in_reach(survey, s + 1)) {
        const struct segment *segment = &survey->spline->segments[s];
        struct end *a = &ends[s % 2], *b = &ends[(s + 1) % 2];
        see_end(survey, &segment->a, a);
        see_end(survey, &segment->b, b);
        add_segment(survey, segment, a, b);
    }
}

static void approach(struct survey *restrict survey, const struct segment *segment)
{
    const struct surfel *common = common_foot(survey, segment);
    struct feet nearest, widest;
    if (common)
        see_surfel(survey, common, &nearest);
    else
        see_nearest(survey, segment, &nearest);
    if (!common && segment->flare != 0) {
        see_widest(survey, segment, &nearest, &widest);
        pave(survey, &widest);
    }
    pave(survey, &nearest);
    for (int i = 0; i < LANES; i++)
        survey->nearest[i] = lesser(survey->nearest[i], remoteness(survey->spline, &nearest, i));
}

/* Also draws the horizon in, to just beyond the blur. */
static void find_nearest(struct survey *survey, size_t first)
{
    const drumlin_spline *spline = survey->spline;
    double furthest = 0;
    for (int i = 0; i < LANES; i++)
        survey->nearest[i] = spline->widest + spline->falloff;
    for (size_t s = first; s < spline->count; s = next_in_reach(survey, s + 1))
        approach(survey, &spline->segments[s]);
    for (int i = 0; i < LANES; i++)
        survey->band[i] = blur_band(survey->field->blur, survey->nearest[i], spline->spacing);
    for (int i = 0; i < LANES; i++)
        furthest = greater(furthest, survey->nearest[i] + survey->band[i]);
    survey->horizon = furthest + survey->radius;
}

static void run_survey(struct survey *restrict survey, size_t first, struct claims *restrict claims)
{
    const double falloff = survey->spline->falloff;
    const bool nearest = survey->field->blend == DRUMLIN_NEAREST;
    for (int i = 0; i < LANES; i++) {
        survey->clearance[i] = falloff;
        survey->weight[i] = survey->sum[i] = 0;
    }
    if (nearest)
        find_nearest(survey, first);
    add_segments(survey, first);
    for (int i = 0; i < LANES; i++) {
        const double cover = smoothstep(1 - survey->clearance[i] / falloff);
        claims->cover[i] = lesser(cover, survey->weight[i] * DBL_MAX); /* none without weight */
        claims->height[i] = survey->sum[i] / (survey->weight[i] + DBL_MIN);
    }
    memcpy(claims->standing, nearest ? survey->nearest : survey->weight, sizeof claims->standing);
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
static void claim_fill(const struct survey *survey, struct claims *claims)
{
    const struct packet *packet = &survey->packet;
    const drumlin_field *field = survey->field;
    const double standing =
        field->blend == DRUMLIN_IDW ? 2 * pow(survey->core2, -0.5 * field->power) : 0;
    int windings[LANES];
    drumlin_fill_wind(survey->spline, packet->area, packet->x, packet->y, LANES, windings);
    for (int i = 0; i < LANES; i++) {
        if (survey->spline->flat) /* on the rim too, where the sums would round */
            claims->height[i] = survey->spline->lowest;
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
    const drumlin_box area = packet->area;
    const drumlin_xy half = {0.5 * (area.x1 - area.x0), 0.5 * (area.y1 - area.y0)};
    struct survey survey; /* too large to clear for every packet */
    survey.spline = spline;
    survey.field = field;
    survey.packet = *packet;
    survey.centre = (drumlin_xy){area.x0 + half.x, area.y0 + half.y};
    survey.radius = sqrt(dot(half, half)) + CORE * spline->spacing; /* with room for rounding */
    survey.horizon = INFINITY;
    survey.core2 = CORE * spline->spacing * CORE * spline->spacing;
    const size_t first = next_in_reach(&survey, 0);
    if (first == spline->count && !spline->fill)
        return false;
    run_fastest_survey(&survey, first, claims);
    if (spline->fill)
        claim_fill(&survey, claims);
    return true;
}
