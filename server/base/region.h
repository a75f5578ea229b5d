/* A set of blocks, as a few rectangles. It may come to hold more than was added, never less. */
#ifndef BASE_REGION_H
#define BASE_REGION_H

#include "base/area.h"

enum { REGION_RECTS = 64 };

/* Starts zeroed. The rectangles may overlap. */
struct region {
    size_t count;
    drumlin_rect rects[REGION_RECTS];
};

void region_add(struct region *region, drumlin_rect rect);
void region_add_all(struct region *region, const struct region *other);

/* Redraws it as rectangles that do not overlap, from south to north, if there is room for that. */
void region_tidy(struct region *region);

/* The least rectangle that holds all of the region's blocks inside `window`. */
drumlin_rect region_within(const struct region *region, drumlin_rect window);

#endif
