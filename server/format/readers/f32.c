/* Bare little-endian floats. */
#include "format/readers/readers.h"

#include <string.h>

bool read_f32(struct dem_file *file, struct dem *dem, struct problem *problem)
{
    if (!dem_set_raw_size(file, dem, sizeof(float), problem) || !dem_allocate(dem, problem))
        return false;
    memcpy(dem->heights, file->bytes, file->size);
    return true;
}
