#include "fit/choice.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A new point mends the ground to about this many times the distance to its nearest neighbour. */
#define CLAIM 1.5

static int worst_first(const void *a, const void *b)
{
    const struct miss *p = a, *q = b;
    if (p->error != q->error)
        return p->error > q->error ? -1 : 1;
    if (p->j != q->j)
        return p->j < q->j ? -1 : 1;
    return (p->i > q->i) - (p->i < q->i);
}

/* The part of the raster within `reach` of a miss in x and y. */
static drumlin_rect square_around(const drumlin_raster *raster, struct miss miss, double reach)
{
    return (drumlin_rect){(int64_t)fmax(0, ceil(miss.i - reach)),
                          (int64_t)fmax(0, ceil(miss.j - reach)),
                          (int64_t)fmin((double)raster->width - 1, miss.i + reach),
                          (int64_t)fmin((double)raster->height - 1, miss.j + reach)};
}

static double squared_distance(struct miss miss, int64_t i, int64_t j)
{
    const double east = (double)(i - miss.i), north = (double)(j - miss.j);
    return east * east + north * north;
}

/* In samples, up to `limit`. */
static double nearest_point(const drumlin_raster *raster, const uint8_t *marks, struct miss miss,
                            double limit)
{
    double nearest = limit * limit;
    for (int64_t reach = 2;; reach *= 2) {
        const drumlin_rect rect = square_around(raster, miss, (double)reach);
        for (int64_t j = rect.y0; j <= rect.y1; j++) {
            const uint8_t *row = marks + (size_t)j * raster->width, *end = row + rect.x1 + 1;
            for (const uint8_t *at = row + rect.x0;
                 (at = memchr(at, MARK_POINT, (size_t)(end - at))); at++)
                nearest = fmin(nearest, squared_distance(miss, at - row, j));
        }
        if (nearest <= (double)(reach * reach))
            return sqrt(nearest);
    }
}

static void claim(const drumlin_raster *raster, uint8_t *marks, struct miss miss, double radius)
{
    const drumlin_rect rect = square_around(raster, miss, radius);
    for (int64_t j = rect.y0; j <= rect.y1; j++) {
        uint8_t *row = marks + (size_t)j * raster->width;
        for (int64_t i = rect.x0; i <= rect.x1; i++)
            if (row[i] == MARK_FREE && squared_distance(miss, i, j) <= radius * radius)
                row[i] = MARK_CLAIMED;
    }
}

size_t drumlin_choose_points(const drumlin_raster *raster, uint8_t *marks, struct miss *misses,
                             size_t count, size_t quota, double limit)
{
    qsort(misses, count, sizeof *misses, worst_first);
    size_t chosen = 0;
    for (size_t n = 0; n < count && chosen < quota; n++) {
        const struct miss miss = misses[n];
        uint8_t *mark = &marks[miss.j * raster->width + miss.i];
        if (*mark != MARK_FREE)
            continue;
        claim(raster, marks, miss, CLAIM * nearest_point(raster, marks, miss, limit));
        *mark = MARK_POINT;
        misses[chosen++] = miss;
    }
    for (size_t i = 0; i < raster->width * raster->height; i++)
        marks[i] = marks[i] == MARK_POINT ? MARK_POINT : MARK_FREE;
    return chosen;
}
