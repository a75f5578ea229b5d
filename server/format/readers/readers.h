/* What dem.c asks of each format, and what the formats share. */
#ifndef FORMAT_READERS_READERS_H
#define FORMAT_READERS_READERS_H

#include "format/dem.h"

/* It borrows the first three fields. A reader changes the others where they do not hold. */
struct dem_file {
    const unsigned char *bytes;
    size_t size;
    const struct dem_options *options;
    bool north_first;
    double offset, scale; /* from a stored value to metres */
    unsigned top_code;    /* of unsigned values, which `min` and `max` can map; else 0 */
    bool needs_range;     /* the values mean nothing without those */
};

/* Fills `heights` with the stored values in the file's order, and sets the origin and the step if
 * the file has them. The caller frees `heights`, after a failure too. */
typedef bool dem_reader(struct dem_file *file, struct dem *dem, struct problem *problem);

dem_reader read_f32, read_r16, read_png, read_tiff, read_asc;

bool recognise_png(const struct dem_file *file);
bool recognise_tiff(const struct dem_file *file);
bool recognise_asc(const struct dem_file *file);

/* Sets the size, if it is within the limit and agrees with the options. */
bool dem_set_size(const struct dem_file *file, struct dem *dem, size_t width, size_t height,
                  struct problem *problem);

/* The same for a file that is only samples, from the options and its length. */
bool dem_set_raw_size(const struct dem_file *file, struct dem *dem, size_t sample_size,
                      struct problem *problem);

/* For when the file has been seen to be long enough for its size. */
bool dem_allocate(struct dem *dem, struct problem *problem);

/* Refuses an image whose channels differ at a pixel, counted from 0. */
bool dem_fail_colour(size_t column, size_t row, struct problem *problem);

#endif
