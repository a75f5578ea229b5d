/* Which of a round's misses become control points. */
#ifndef DRUMLIN_FIT_CHOICE_H
#define DRUMLIN_FIT_CHOICE_H

#include "fit/residual.h"

enum mark {
    MARK_FREE,
    MARK_POINT,
    MARK_CLAIMED /* near a point of this round, which may well mend it */
};

/* Takes up to `quota` misses, worst first, that are too far apart to mend each other. Moves them to
 * the front, marks them as points, and returns their number, which is 0 only if there are none. */
size_t drumlin_choose_points(const drumlin_raster *raster, uint8_t *marks, struct miss *misses,
                             size_t count, size_t quota, double limit);

#endif
