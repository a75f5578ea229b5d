#include "base/hull.h"

#include <math.h>

static bool turns_left(drumlin_point a, drumlin_point b, drumlin_point c)
{
    return (b.x - a.x) * (c.y - a.y) > (b.y - a.y) * (c.x - a.x);
}

/* Andrew's monotone chain: along the south side, then back along the north. */
void hull_of(const struct buffer *points, struct buffer *hull)
{
    struct buffer sorted = {0};
    buffer_append(&sorted, points->data, points->size);
    points_sort(&sorted);
    size_t count = points_count(&sorted), size = 0;
    drumlin_point *corners = buffer_extend(hull, 2 * sorted.size);
    hull->failed |= sorted.failed;
    for (int back = 0; corners && count > 0 && back < 2; back++) {
        size_t start = size;
        for (size_t i = 0; i < count; i++) {
            drumlin_point next = points_in(&sorted)[back ? count - 1 - i : i];
            while (size >= start + 2 && !turns_left(corners[size - 2], corners[size - 1], next))
                size--;
            corners[size++] = next;
        }
        size -= count > 1; /* the other side starts with it */
    }
    hull->size = size * sizeof *corners;
    buffer_free(&sorted);
}

void hull_span(const struct buffer *hull, double y, double *west, double *east)
{
    *west = INFINITY;
    *east = -INFINITY;
    size_t count = points_count(hull);
    for (size_t i = 0; i < count; i++) {
        drumlin_point a = points_in(hull)[i], b = points_in(hull)[(i + 1) % count];
        if (y < fmin(a.y, b.y) || y > fmax(a.y, b.y))
            continue;
        double x = a.y == b.y ? a.x : a.x + (b.x - a.x) * ((y - a.y) / (b.y - a.y));
        *west = fmin(*west, x);
        *east = fmax(*east, x);
    }
}
