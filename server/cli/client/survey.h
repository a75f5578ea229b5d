/* The settings of a new world that suit the ground imported into it. */
#ifndef CLI_CLIENT_SURVEY_H
#define CLI_CLIENT_SURVEY_H

#include "base/buffer.h"
#include "format/dem.h"

#include <jansson.h>

/* Each gives `spacing`, `base` and `height_range`, or NULL for want of memory. */
json_t *survey_points(const struct buffer *points);
json_t *survey_dem(const struct dem *dem);

#endif
