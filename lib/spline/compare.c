/* Where two versions of a spline differ. A height sums, in order, the segments that reach it. So
 * segments that both versions have, in the same order, need no mark. */
#include "spline/spline.h"

#include <string.h>

struct marker {
    drumlin_mark *mark;
    void *context;
    bool fill;           /* the ground between the old and the new outline changes too */
    drumlin_box changed; /* holds every segment marked so far */
};

static void mark_segments(struct marker *marker, const drumlin_spline *spline, size_t first,
                          size_t end)
{
    for (size_t i = first; i < end; i++) {
        marker->changed = box_union(marker->changed, spline_segment_box(spline, i));
        if (!marker->fill)
            marker->mark(marker->context, spline_segment_box(spline, i));
    }
}

static void mark_spline(const drumlin_spline *spline, drumlin_mark *mark, void *context)
{
    struct marker marker = {.mark = mark, .context = context};
    if (spline && spline->fill)
        mark(context, drumlin_spline_bounds(spline));
    else if (spline)
        mark_segments(&marker, spline, 0, spline->count);
}

static bool same_bytes(const void *a, const void *b, size_t size)
{
    return memcmp(a, b, size) == 0;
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
           a->priority == b->priority && a->fill == b->fill &&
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
    if (!marker.fill || marker.changed.x0 > marker.changed.x1)
        return;
    if (on_one_level(before, after))
        mark(context, marker.changed);
    else /* every height in a sloping fill depends on the whole outline */
        mark(context, box_union(drumlin_spline_bounds(before), drumlin_spline_bounds(after)));
}
