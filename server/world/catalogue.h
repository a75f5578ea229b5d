/* Lists of what there is, as JSON. */
#ifndef WORLD_CATALOGUE_H
#define WORLD_CATALOGUE_H

#include "world/access.h"
#include "world/view.h"

/* Each appends members to an open JSON object. */

/* "worlds": those that the caller may read. */
bool catalogue_worlds(struct atlas *atlas, const struct caller *caller, struct buffer *out,
                      struct problem *problem);

/* "objects", and "next": the `after` of the next page, or null. The filter has a limit. */
bool catalogue_objects(const struct view *view, struct object_filter filter, struct buffer *out,
                       struct problem *problem);

/* "changes" after a revision, and "next": the `since` of the next page, or null. */
bool catalogue_changes(const struct view *view, int64_t since, int64_t limit, struct buffer *out,
                       struct problem *problem);

/* "points": the control points in a block, sorted. */
bool catalogue_points(const struct view *view, drumlin_rect block, struct buffer *out,
                      struct problem *problem);

#endif
