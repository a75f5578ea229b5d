/* Changes to one object. Each takes its input as a field, which carries the problem. */
#ifndef WORLD_AMEND_H
#define WORLD_AMEND_H

#include "world/edit.h"

bool amend_put(struct edit *edit, const char *id, struct field document);

/* Applies a JSON merge patch. */
bool amend_patch(struct edit *edit, const char *id, struct field patch);

bool amend_delete(struct edit *edit, const char *id, struct problem *problem);

/* Replaces the point at `index`, or deletes it if the field is absent. AMEND_APPEND adds one. The
 * answer gets the point's `index`, and the `point` as it was stored. */
#define AMEND_APPEND SIZE_MAX
bool amend_point(struct edit *edit, const char *id, size_t index, struct field point);

/* Starts a draft from an object that must be of kind `points`. */
bool amend_open(struct edit *edit, const char *id, struct draft *draft, struct problem *problem);

#endif
