/* Changes to groups of objects. Each reads the members of one operation of a batch. */
#ifndef WORLD_ARRANGE_H
#define WORLD_ARRANGE_H

#include "world/edit.h"

/* Changes the objects' transforms alone, so that nothing degrades. */
bool arrange_transform(struct edit *edit, const struct field *op);

/* Neither changes a bit of any control point. */
bool arrange_split(struct edit *edit, const struct field *op);
bool arrange_merge(struct edit *edit, const struct field *op);

#endif
