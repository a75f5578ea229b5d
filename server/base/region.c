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
