/* Which blocks an edit changes. */
#ifndef WORLD_IMPACT_H
#define WORLD_IMPACT_H

#include "world/view.h"

/* Starts zeroed; its holder frees it. */
struct impact {
    /* Filled by the caller. */
    struct buffer removed, added; /* control points, with none in common */
    struct marks marks;

    struct region ground; /* blocks whose heights or control points change */
    struct region dirty;  /* blocks where anything changes */

    /* The pages around the edit as it leaves them, for the cache: a drumlin_rect and a page each.
     */
    struct buffer cells;
    struct loan pages;
};

bool impact_assess(struct impact *impact, const struct view *before, const struct snapshot *after,
                   struct problem *problem);
void impact_free(struct impact *impact);

#endif
