#include "array.h"

#include <stdint.h>
#include <stdlib.h>

#define SPARE_ITEMS 16

void *drumlin_array_grow(void *items, size_t *capacity, size_t count, size_t size)
{
    if (items && count <= *capacity)
        return items;
    if (count > SIZE_MAX / 4 / size)
        return NULL;
    size_t wanted = 2 * count + SPARE_ITEMS;
    void *grown = realloc(items, wanted * size);
    if (grown)
        *capacity = wanted;
    return grown;
}
