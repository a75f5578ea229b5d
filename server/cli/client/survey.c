#include "cli/client/survey.h"

#include "base/area.h"
#include "base/points.h"

#include <stdlib.h>

#define LEAST_SPACING 0x1p-9
#define MOST_SPACING 0x1p13

/* Room to sculpt and to overshoot, above and below, as a share of the relief. */
#define HEADROOM 0.25

/* The least samples between neighbouring points, and across all of them. The default `range` of 128
 * samples then spans many gaps. */
enum { SAMPLES_BETWEEN = 4, SAMPLES_ACROSS = 64 };

static int compare_heights(const void *a, const void *b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* Takes over a buffer of heights, whose median is to be the base. */
static json_t *settings_of(double spacing, struct buffer *heights, double lowest, double highest)
{
    double *sorted = (double *)heights->data;
    size_t count = heights->size / sizeof *sorted;
    json_t *settings = NULL;
    spacing = fmax(LEAST_SPACING, fmin(spacing, MOST_SPACING));
    if (count > 0 && !heights->failed) {
        qsort(sorted, count, sizeof *sorted, compare_heights);
        double room = fmax(1, HEADROOM * (highest - lowest));
        settings = json_pack("{sf sf s[ff]}", "spacing", spacing, "base",
                             round(1000 * sorted[count / 2]) / 1000, "height_range",
                             floor(lowest - room), ceil(highest + room));
    } else if (!heights->failed) {
        settings = json_pack("{sf}", "spacing", spacing);
    }
    buffer_free(heights);
    return settings;
}

/* A power of two, so that samples lie at round coordinates. Points along a line have no area. */
static double spacing_between(const struct buffer *points)
{
    drumlin_box box = box_of_points(points_in(points), points_count(points));
    double wide = box.x1 - box.x0, deep = box.y1 - box.y0, across = fmax(wide, deep);
    double count = (double)points_count(points);
    double gap = fmax(sqrt(wide * deep / count), across / count);
    return across > 0 ? exp2(floor(log2(fmin(gap / SAMPLES_BETWEEN, across / SAMPLES_ACROSS)))) : 1;
}

json_t *survey_points(const struct buffer *points)
{
    struct buffer heights = {0};
    double lowest = NAN, highest = NAN;
    BUFFER_EACH (const drumlin_point, point, points) {
        if (!isnan(point->z))
            buffer_append(&heights, &point->z, sizeof point->z);
        lowest = fmin(lowest, point->z);
        highest = fmax(highest, point->z);
    }
    return settings_of(spacing_between(points), &heights, lowest, highest);
}

/* Appends the first sample that has data, of `count` that lie `stride` apart. */
static void add_first(struct buffer *rim, const float *line, ptrdiff_t stride, ptrdiff_t count)
{
    ptrdiff_t i = 0;
    while (i < count && isnan(line[i * stride]))
        i++;
    if (i < count)
        buffer_append(rim, &(double){line[i * stride]}, sizeof(double));
}

/* Beyond the raster the ground sinks or rises to the base, so that comes from its rim. A hill on a
 * plain then needs no points for the plain. */
json_t *survey_dem(const struct dem *dem)
{
    ptrdiff_t width = (ptrdiff_t)dem->width, height = (ptrdiff_t)dem->height;
    struct buffer rim = {0};
    for (ptrdiff_t j = 0; j < height; j++) {
        add_first(&rim, dem->heights + j * width, 1, width);
        add_first(&rim, dem->heights + j * width + width - 1, -1, width);
    }
    for (ptrdiff_t i = 0; i < width; i++) {
        add_first(&rim, dem->heights + i, width, height);
        add_first(&rim, dem->heights + (height - 1) * width + i, -width, height);
    }
    return settings_of(fmin(dem->step.x, dem->step.y), &rim, dem->lowest, dem->highest);
}
