/* A radix sort, for the two places where qsort would take most of the time. */
#ifndef DRUMLIN_SORT_H
#define DRUMLIN_SORT_H

#include "drumlin.h"

/* A point, under a key that says where it belongs. */
struct entry {
    uint64_t key;
    drumlin_point point;
};

/* Sorts by key, and keeps the order of equal keys. */
drumlin_error drumlin_entries_sort(struct entry *entries, size_t count);

/* How many entries, from the first on, have the same key but for its lowest `bits`. */
static inline size_t run_length(const struct entry *entries, size_t count, int bits)
{
    size_t length = 1;
    while (length < count && (entries[length].key ^ entries->key) >> bits == 0)
        length++;
    return length;
}

#endif
