/* Which blocks changed lately, and when. With it a cache finds out at the time of a look-up whether
 * an entry is still good, so an edit costs the same however much is cached. */
#ifndef WORLD_DAMAGE_H
#define WORLD_DAMAGE_H

#include "base/region.h"

enum { DAMAGE_MARKS = 2048 };

/* Starts zeroed, but for `known_after`. */
struct damage {
    int64_t known_after; /* changes up to this revision are forgotten */
    size_t count;
    struct damage_mark {
        drumlin_rect blocks;
        int64_t revision;
    } marks[DAMAGE_MARKS]; /* oldest first */
};

/* Revisions come in order. */
void damage_add(struct damage *damage, const struct region *blocks, int64_t revision);

/* A rectangle that holds all of `blocks` that may have changed after `revision`. */
drumlin_rect damage_since(const struct damage *damage, int64_t revision, drumlin_rect blocks);

#endif
