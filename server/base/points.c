#include "base/points.h"

#include <stdlib.h>

static int order(double a, double b)
{
    return (a > b) - (a < b);
}

int points_compare(const void *a, const void *b)
{
    const drumlin_point *p = a, *q = b;
    if (p->x != q->x)
        return order(p->x, q->x);
    return p->y != q->y ? order(p->y, q->y) : order(p->z, q->z);
}

void points_sort(struct buffer *list)
{
    if (list->size > 0)
        qsort(list->data, points_count(list), sizeof(drumlin_point), points_compare);
}

void points_cancel(struct buffer *a, struct buffer *b)
{
    if (a->size == 0 || b->size == 0)
        return;
    points_sort(a);
    points_sort(b);
    drumlin_point *p = points_in(a), *q = points_in(b);
    size_t i = 0, j = 0, kept_a = 0, kept_b = 0, count_a = points_count(a),
           count_b = points_count(b);
    while (i < count_a || j < count_b) {
        int side = j == count_b ? -1 : 1;
        if (i < count_a && j < count_b)
            side = points_compare(&p[i], &q[j]);
        if (side < 0)
            p[kept_a++] = p[i];
        if (side > 0)
            q[kept_b++] = q[j];
        i += side <= 0;
        j += side >= 0;
    }
    a->size = kept_a * sizeof *p;
    b->size = kept_b * sizeof *q;
}

void points_difference(const struct buffer *before, const struct buffer *after,
                       struct buffer *removed, struct buffer *added)
{
    const drumlin_point *old = points_in(before), *new = points_in(after);
    size_t old_count = points_count(before), new_count = points_count(after);
    while (old_count > 0 && new_count > 0 &&
           points_compare(&old[old_count - 1], &new[new_count - 1]) == 0) {
        old_count--;
        new_count--;
    }
    for (size_t i = 0; i < old_count || i < new_count; i++) {
        if (i < old_count && i < new_count && points_compare(&old[i], &new[i]) == 0)
            continue;
        if (i < old_count)
            buffer_append(removed, &old[i], sizeof *old);
        if (i < new_count)
            buffer_append(added, &new[i], sizeof *new);
    }
    points_cancel(removed, added);
}
