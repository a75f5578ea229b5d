/* Arrays that grow. */
#ifndef DRUMLIN_ARRAY_H
#define DRUMLIN_ARRAY_H

#include <stddef.h>

/* Returns an array with room for `count` items of `size` bytes, which takes the place of `items`.
 * If memory runs out it returns NULL, and leaves `items` and `capacity` as they were. */
void *drumlin_array_grow(void *items, size_t *capacity, size_t count, size_t size);

#endif
