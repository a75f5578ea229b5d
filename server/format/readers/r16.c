/* Bare little-endian 16-bit codes. */
#include "format/readers/readers.h"

bool read_r16(struct dem_file *file, struct dem *dem, struct problem *problem)
{
    if (!dem_set_raw_size(file, dem, sizeof(uint16_t), problem) || !dem_allocate(dem, problem))
        return false;
    for (size_t i = 0; i < dem->width * dem->height; i++)
        dem->heights[i] = (float)(file->bytes[2 * i] | file->bytes[2 * i + 1] << 8);
    file->top_code = UINT16_MAX;
    file->needs_range = true;
    return true;
}
