/* Where two versions of a spline differ. A height sums, in order, the segments that reach it. So
 * segments that both versions have, in the same order, need no mark. */
#include "spline/spline.h"

#define MAX_GROWTH 1.25 /* of a segment's box, by the neighbours that share its mark */

struct marker {
    drumlin_mark *mark;
    void *context;
    bool fill;           /* one mark holds every segment, and so the ground between them */
    drumlin_box pending; /* not marked yet */
};

static bool is_empty(drumlin_box box)
{
    return box.x0 > box.x1;
}

static void flush(struct marker *marker)
{
    if (!is_empty(marker->pending))
        marker->mark(marker->context, marker->pending);
    marker->pending = EMPTY_BOX;
}

static void mark_segments(struct marker *marker, const drumlin_spline *spline, size_t first,
                          size_t end)
{
    for (size_t i = first; i < end; i++) {
        const drumlin_box box = spline_segment_box(spline, i);
        const drumlin_box both = box_union(marker->pending, box);
        if (!marker->fill && (both.x1 - both.x0 > MAX_GROWTH * (box.x1 - box.x0) ||
                              both.y1 - both.y0 > MAX_GROWTH * (box.y1 - box.y0)))
            flush(marker);
        marker->pending = box_union(marker->pending, box);
    }
}

static void mark_spline(const drumlin_spline *spline, drumlin_mark *mark, void *context)
{
    if (!spline)
        return;
    struct marker marker = {mark, context, spline->fill, EMPTY_BOX};
    mark_segments(&marker, spline, 0, spline->count);
    flush(&marker);
}

/* The first segment from `index` on that equals `wanted`, or else `count`. */
static size_t find_segment(const drumlin_spline *spline, const struct segment *wanted, size_t index)
{
    const drumlin_box start = box_around(in_plan(wanted->a.at), 0);
    for (index = drumlin_spline_next(spline, &start, index); index < spline->count;
         index = drumlin_spline_next(spline, &start, index + 1))
        if (same_bytes(&spline->segments[index], wanted, sizeof *wanted))
            break;
    return index;
}

/* Whether equal segments of the two have equal effects. */
static bool alike(const drumlin_field *field, const drumlin_spline *a, const drumlin_spline *b)
{
    return a->spacing == b->spacing && a->falloff == b->falloff && a->effect == b->effect &&
           a->priority == b->priority && a->fill == b->fill && a->flat == b->flat &&
           (field->blend != DRUMLIN_NEAREST || a->widest == b->widest);
}

static bool on_one_level(const drumlin_spline *a, const drumlin_spline *b)
{
    return a->lowest == a->highest && b->lowest == b->highest && a->lowest == b->lowest;
}

void drumlin_spline_compare(const drumlin_field *field, const drumlin_spline *before,
                            const drumlin_spline *after, drumlin_mark *mark, void *context)
{
    if (!before || !after || !alike(field, before, after)) {
        mark_spline(before, mark, context);
        mark_spline(after, mark, context);
        return;
    }
    struct marker marker = {mark, context, before->fill, EMPTY_BOX};
    size_t next = 0;
    for (size_t i = 0; i < before->count; i++) {
        const size_t match = find_segment(after, &before->segments[i], next);
        if (match == after->count) {
            mark_segments(&marker, before, i, i + 1);
        } else {
            mark_segments(&marker, after, next, match);
            next = match + 1;
        }
    }
    mark_segments(&marker, after, next, after->count);
    /* Every height in a sloping fill depends on the whole outline. */
    if (marker.fill && !is_empty(marker.pending) && !on_one_level(before, after))
        marker.pending = box_union(drumlin_spline_bounds(before), drumlin_spline_bounds(after));
    flush(&marker);
}
