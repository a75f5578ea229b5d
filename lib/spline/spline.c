#include "spline/spline.h"

#include "spline/curve.h"
#include "spline/trace.h"

#include <stdlib.h>
#include <string.h>

/* In spacings. It keeps a sample that lies on the very edge of a road without a falloff paved. */
#define MIN_FALLOFF 1e-5

static void plant_tree(drumlin_spline *spline)
{
    drumlin_box *leaves = spline->boxes + spline->leaves;
    for (size_t i = 0; i < spline->count; i++) {
        const struct segment *segment = &spline->segments[i];
        const double reach = spline_reach(spline, segment);
        leaves[i] = box_union(box_around(in_plan(segment->a.at), reach),
                              box_around(in_plan(segment->b.at), reach));
    }
    for (size_t i = spline->count; i < spline->leaves; i++)
        leaves[i] = EMPTY_BOX;
    for (size_t i = spline->leaves - 1; i > 0; i--)
        spline->boxes[i] = box_union(spline->boxes[2 * i], spline->boxes[2 * i + 1]);
}

static void measure(drumlin_spline *spline, const drumlin_path *path)
{
    for (size_t i = 0; i < path->count; i++) {
        const double width = path->nodes[i].has_width ? path->nodes[i].width : path->width;
        spline->widest = fmax(spline->widest, 0.5 * width * drumlin_path_growth(path));
    }
    spline->lowest = spline->highest = spline->segments[0].a.at.z;
    spline->flat = spline->fill;
    for (size_t i = 0; i < spline->count; i++) {
        const struct surfel *end = &spline->segments[i].b;
        spline->lowest = fmin(spline->lowest, end->at.z);
        spline->highest = fmax(spline->highest, end->at.z);
        spline->flat =
            spline->flat && spline->lowest == spline->highest && dot(end->slope, end->slope) == 0;
    }
}

static drumlin_spline *index_trace(const struct trace *trace, const drumlin_path *path,
                                   double spacing)
{
    size_t leaves = 1;
    while (leaves < trace->count)
        leaves *= 2;
    drumlin_spline *spline = malloc(sizeof *spline);
    if (!spline)
        return NULL;
    *spline = (drumlin_spline){
        .segments = malloc(trace->count * sizeof *spline->segments),
        .count = trace->count,
        .boxes = malloc(2 * leaves * sizeof *spline->boxes),
        .leaves = leaves,
        .spacing = spacing,
        .falloff = fmax(path->falloff * drumlin_path_growth(path), MIN_FALLOFF * spacing),
        .effect = path->effect,
        .priority = path->priority,
        .fill = path->fill};
    if (!spline->segments || !spline->boxes) {
        drumlin_spline_destroy(spline);
        return NULL;
    }
    memcpy(spline->segments, trace->segments, trace->count * sizeof *spline->segments);
    measure(spline, path);
    plant_tree(spline);
    return spline;
}

drumlin_error drumlin_spline_create(const drumlin_path *path, double spacing,
                                    drumlin_spline **spline)
{
    struct trace trace;
    const drumlin_error error = drumlin_trace_init(&trace, path, spacing, NULL);
    *spline = error ? NULL : index_trace(&trace, path, spacing);
    drumlin_trace_free(&trace);
    return error || *spline ? error : DRUMLIN_NO_MEMORY;
}

void drumlin_spline_destroy(drumlin_spline *spline)
{
    if (!spline)
        return;
    free(spline->segments);
    free(spline->boxes);
    free(spline);
}

size_t drumlin_spline_bytes(const drumlin_spline *spline)
{
    return sizeof *spline + spline->count * sizeof *spline->segments +
           2 * spline->leaves * sizeof *spline->boxes;
}

drumlin_box drumlin_spline_bounds(const drumlin_spline *spline)
{
    return spline->boxes[1];
}

size_t drumlin_spline_next(const drumlin_spline *spline, const drumlin_box *area, size_t index)
{
    if (index >= spline->count)
        return spline->count;
    size_t box = index == 0 ? 1 : spline->leaves + index;
    for (;;) {
        if (!boxes_meet(spline->boxes[box], *area)) {
            /* On to the largest box that starts where this one ends. */
            box = (box + 1) >> __builtin_ctzll(box + 1);
            if (box == 1)
                return spline->count;
        } else if (box < spline->leaves) {
            box *= 2;
        } else {
            return box - spline->leaves < spline->count ? box - spline->leaves : spline->count;
        }
    }
}
