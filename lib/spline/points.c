/* A path as control points: its nodes, and even steps of at most one spacing between them. */
#include "spline/trace.h"

/* The caller's buffer. `count` goes on past its capacity. */
struct output {
    drumlin_point *points;
    size_t capacity, count;
};

static void put(struct output *output, drumlin_point point)
{
    if (output->count < output->capacity)
        output->points[output->count] = point;
    output->count++;
}

/* Leaves out the span's end. */
static void put_span(struct output *output, const struct segment *segment,
                     const struct segment *end, double spacing)
{
    double length = 0, passed = 0;
    for (const struct segment *each = segment; each < end; each++)
        length += each->length;
    const size_t steps = (size_t)ceil(length / spacing * (1 - 1e-9));
    put(output, segment->a.at);
    for (size_t step = 1; step < steps; step++) {
        const double goal = length * (double)step / (double)steps;
        while (passed + segment->length <= goal)
            passed += (segment++)->length;
        const double t = (goal - passed) / segment->length;
        const drumlin_point a = segment->a.at, b = segment->b.at, bend = segment_bend(segment, t);
        put(output, (drumlin_point){mix(a.x, b.x, t) + bend.x, mix(a.y, b.y, t) + bend.y,
                                    mix(a.z, b.z, t) + bend.z});
    }
}

drumlin_error drumlin_path_points(const drumlin_path *path, double spacing, drumlin_point *points,
                                  size_t capacity, size_t *count)
{
    struct output output = {points, capacity, 0};
    struct trace trace;
    const drumlin_error error = drumlin_trace_init(&trace, path, spacing, NULL);
    for (size_t i = 0; i < trace.span_count && !error; i++)
        put_span(&output, trace.segments + (i > 0 ? trace.span_ends[i - 1] : 0),
                 trace.segments + trace.span_ends[i], spacing);
    if (!error && !path->closed)
        put(&output, trace.segments[trace.count - 1].b.at);
    drumlin_trace_free(&trace);
    *count = output.count;
    return error;
}
