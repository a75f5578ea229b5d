/* The instances of a scatter layer in one block, as a file. */
#ifndef WORLD_PLANTING_H
#define WORLD_PLANTING_H

#include "base/spool.h"
#include "format/instances.h"
#include "world/view.h"

/* It borrows all that it points to. */
struct planting {
    const struct view *view;
    const struct object *layer; /* of kind scatter */
    drumlin_rect block;
    const struct instances_format *format;
};

/* Both return a new reference to a spool in memory. The first goes through the cache. */
const struct spool *planting_take(const struct planting *planting, struct problem *problem);
const struct spool *planting_make(const struct planting *planting, struct problem *problem);

#endif
