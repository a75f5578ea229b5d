#include "base/region.h"

/* The blocks that one rectangle around both would hold, and neither does. */
static int64_t waste(drumlin_rect a, drumlin_rect b)
{
    return rect_area(rect_union(a, b)) - rect_area(a) - rect_area(b) +
           rect_area(rect_overlap(a, b));
}

/* Takes in every rectangle that joins on without waste; with no room left, also the cheapest. */
void region_add(struct region *region, drumlin_rect rect)
{
    if (rect_empty(rect))
        return;
    while (region->count > 0) {
        size_t best = 0;
        int64_t least = INT64_MAX;
        for (size_t i = 0; i < region->count && least > 0; i++) {
            int64_t cost = waste(region->rects[i], rect);
            if (cost < least) {
                least = cost;
                best = i;
            }
        }
        if (least > 0 && region->count < REGION_RECTS)
            break;
        rect = rect_union(rect, region->rects[best]);
        region->rects[best] = region->rects[--region->count];
    }
    region->rects[region->count++] = rect;
}

void region_add_all(struct region *region, const struct region *other)
{
    for (size_t i = 0; i < other->count; i++)
        region_add(region, other->rects[i]);
}

/* The least row above `y` in which some rectangle starts, or after which one has ended. */
static int64_t next_band(const struct region *region, int64_t y)
{
    int64_t next = INT64_MAX;
    for (const drumlin_rect *rect = region->rects; rect < region->rects + region->count; rect++)
        if (rect->y1 >= y)
            next = lesser(next, rect->y0 > y ? rect->y0 : rect->y1 + 1);
    return next;
}

/* The first unbroken run of blocks in a band, east of `x`. */
static drumlin_rect next_run(const struct region *region, drumlin_rect band, int64_t x)
{
    band.x0 = x + 1;
    drumlin_rect run = region_within(region, band);
    if (rect_empty(run))
        return run;
    run.x1 = run.x0;
    for (drumlin_rect more = run; !rect_empty(more);) {
        more = RECT_EMPTY;
        for (const drumlin_rect *rect = region->rects; rect < region->rects + region->count; rect++)
            if (rect->x0 <= run.x1 + 1 && rect->x1 > run.x1 &&
                !rect_empty(rect_overlap(*rect, band)))
                run.x1 = (more = *rect).x1;
    }
    return run;
}

/* False if there is no room. */
static bool stack(struct region *region, drumlin_rect run)
{
    for (drumlin_rect *rect = region->rects; rect < region->rects + region->count; rect++) {
        if (rect->x0 == run.x0 && rect->x1 == run.x1 && rect->y1 + 1 == run.y0) {
            rect->y1 = run.y1;
            return true;
        }
    }
    if (region->count == REGION_RECTS)
        return false;
    region->rects[region->count++] = run;
    return true;
}

void region_tidy(struct region *region)
{
    struct region tidy = {0};
    for (int64_t y = next_band(region, INT64_MIN), next; y < INT64_MAX; y = next) {
        next = next_band(region, y);
        drumlin_rect run = {.x1 = INT64_MIN}, band = {0, y, INT64_MAX, next - 1};
        while (!rect_empty(run = next_run(region, band, run.x1)))
            if (!stack(&tidy, run))
                return;
    }
    *region = tidy;
}

drumlin_rect region_within(const struct region *region, drumlin_rect window)
{
    drumlin_rect found = RECT_EMPTY;
    for (size_t i = 0; i < region->count; i++) {
        drumlin_rect part = rect_overlap(region->rects[i], window);
        if (!rect_empty(part))
            found = rect_union(found, part);
    }
    return found;
}
