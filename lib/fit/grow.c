/* Adds knots at the worst samples that are too far apart to mend each other. */
#include "array.h"
#include "fit/draft.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Samples along a side of a square that has one miss at most. */
#define SQUARE 4

/* A new knot mends the ground to about this many times the distance to its nearest neighbour. */
#define CLAIM 1.5

/* A miss is a peak of the error, and its surroundings need less than it does. So a new knot stops
 * short of its sample, by this share of the most that it may. */
#define NEW_LIFT 0.65

/* A sample of the residual. */
struct miss {
    uint32_t i, j;
    float error; /* without its sign */
};

static struct miss worst_in_square(const struct residual *residual, uint32_t left, uint32_t bottom)
{
    struct miss worst = {0};
    for (uint32_t j = bottom; j < bottom + SQUARE && j < residual->height; j++)
        for (uint32_t i = left; i < left + SQUARE && i < residual->width; i++) {
            const size_t sample = j * residual->width + i;
            const float error = fabsf(residual->errors[sample]);
            if (error > worst.error && residual->marks[sample] == MARK_FREE)
                worst = (struct miss){i, j, error};
        }
    return worst;
}

static size_t find_misses(const struct residual *residual, double tolerance, struct miss *misses)
{
    size_t count = 0;
    for (uint32_t bottom = 0; bottom < residual->height; bottom += SQUARE)
        for (uint32_t left = 0; left < residual->width; left += SQUARE) {
            const struct miss miss = worst_in_square(residual, left, bottom);
            if (miss.error > tolerance)
                misses[count++] = miss;
        }
    return count;
}

static int worst_first(const void *a, const void *b)
{
    const struct miss *p = a, *q = b;
    if (p->error != q->error)
        return p->error > q->error ? -1 : 1;
    if (p->j != q->j)
        return p->j < q->j ? -1 : 1;
    return (p->i > q->i) - (p->i < q->i);
}

/* The part of the residual within `reach` of a miss in x and y. */
static drumlin_rect square_around(const struct residual *residual, struct miss miss, double reach)
{
    return (drumlin_rect){(int64_t)fmax(0, ceil(miss.i - reach)),
                          (int64_t)fmax(0, ceil(miss.j - reach)),
                          (int64_t)fmin((double)residual->width - 1, miss.i + reach),
                          (int64_t)fmin((double)residual->height - 1, miss.j + reach)};
}

static double squared_distance(struct miss miss, int64_t i, int64_t j)
{
    const double east = (double)(i - miss.i), north = (double)(j - miss.j);
    return east * east + north * north;
}

/* In samples, up to `limit`. */
static double nearest_knot(const struct residual *residual, struct miss miss, double limit)
{
    double nearest = limit * limit;
    for (int64_t reach = 2;; reach *= 2) {
        const drumlin_rect rect = square_around(residual, miss, (double)reach);
        for (int64_t j = rect.y0; j <= rect.y1; j++) {
            const uint8_t *row = residual->marks + (size_t)j * residual->width,
                          *end = row + rect.x1 + 1;
            for (const uint8_t *at = row + rect.x0;
                 (at = memchr(at, MARK_KNOT, (size_t)(end - at))); at++)
                nearest = fmin(nearest, squared_distance(miss, at - row, j));
        }
        if (nearest <= (double)(reach * reach))
            return sqrt(nearest);
    }
}

static void claim(const struct residual *residual, struct miss miss, double radius)
{
    const drumlin_rect rect = square_around(residual, miss, radius);
    for (int64_t j = rect.y0; j <= rect.y1; j++) {
        uint8_t *row = residual->marks + (size_t)j * residual->width;
        for (int64_t i = rect.x0; i <= rect.x1; i++)
            if (row[i] == MARK_FREE && squared_distance(miss, i, j) <= radius * radius)
                row[i] = MARK_CLAIMED;
    }
}

/* The draft must have room for `quota` more knots. */
static void add_knots(struct draft *draft, const struct miss *misses, size_t count, size_t quota,
                      double lift)
{
    const struct residual *residual = &draft->residual;
    const uint32_t stride = (uint32_t)residual->stride;
    const double step = stride * fmax(draft->raster->step.x, draft->raster->step.y);
    const double limit =
        fmin(draft->settings->range / 2 / step, (double)(residual->width + residual->height));
    for (const struct miss *miss = misses; miss < misses + count && quota > 0; miss++) {
        const size_t sample = miss->j * residual->width + miss->i;
        if (residual->marks[sample] != MARK_FREE)
            continue;
        claim(residual, *miss, CLAIM * nearest_knot(residual, *miss, limit));
        residual->marks[sample] = MARK_KNOT;
        draft->knots[draft->count++] = (struct knot){
            miss->i * stride, miss->j * stride, -copysignf((float)lift, residual->errors[sample])};
        quota--;
    }
}

drumlin_error drumlin_draft_grow(struct draft *draft, double share, size_t quota, double max_lift,
                                 size_t *misses)
{
    const struct residual *residual = &draft->residual;
    const size_t squares = (residual->width / SQUARE + 1) * (residual->height / SQUARE + 1);
    struct miss *list = malloc(squares * sizeof *list);
    if (!list)
        return DRUMLIN_NO_MEMORY;
    *misses = find_misses(residual, draft->tolerance, list);
    qsort(list, *misses, sizeof *list, worst_first);
    quota = (size_t)fmin((double)quota, ceil(share * (double)*misses));
    struct knot *knots =
        drumlin_array_grow(draft->knots, &draft->capacity, draft->count + quota + 1, sizeof *knots);
    if (knots) {
        draft->knots = knots;
        add_knots(draft, list, *misses, quota, NEW_LIFT * max_lift);
    }
    free(list);
    return knots ? DRUMLIN_OK : DRUMLIN_NO_MEMORY;
}
