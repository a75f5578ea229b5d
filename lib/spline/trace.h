/* Cuts a path into segments. */
#ifndef DRUMLIN_SPLINE_TRACE_H
#define DRUMLIN_SPLINE_TRACE_H

#include "drumlin.h"
#include "spline/segment.h"

/* It owns both arrays. A span's segments depend on that span alone, but for the turns at its ends.
 */
struct trace {
    struct segment *segments;
    size_t count;
    size_t *span_ends; /* for each span, the index after its last segment */
    size_t span_count;
};

/* Refuses what drumlin_path_check refuses. Free the trace whatever this returns. */
drumlin_error drumlin_trace_init(struct trace *trace, const drumlin_path *path, double spacing,
                                 drumlin_fault *fault);
void drumlin_trace_free(struct trace *trace);

#endif
