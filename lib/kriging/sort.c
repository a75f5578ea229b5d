#include "kriging/sort.h"

#include <stdlib.h>
#include <string.h>

#define DIGIT_BITS 8
#define DIGITS (1 << DIGIT_BITS)

static void sort_by_digit(const struct entry *from, size_t count, int shift, struct entry *to)
{
    size_t starts[DIGITS + 1] = {0};
    for (size_t i = 0; i < count; i++)
        starts[(from[i].key >> shift) % DIGITS + 1]++;
    for (size_t digit = 1; digit < DIGITS; digit++)
        starts[digit] += starts[digit - 1];
    for (size_t i = 0; i < count; i++)
        to[starts[(from[i].key >> shift) % DIGITS]++] = from[i];
}

drumlin_error drumlin_entries_sort(struct entry *entries, size_t count)
{
    uint64_t varying = 0;
    for (size_t i = 1; i < count; i++)
        varying |= entries[i].key ^ entries->key;
    if (!varying)
        return DRUMLIN_OK;
    struct entry *spare = malloc(count * sizeof *spare), *sorted = entries;
    if (!spare)
        return DRUMLIN_NO_MEMORY;
    for (int shift = 0; shift < 64; shift += DIGIT_BITS) {
        if ((varying >> shift) % DIGITS == 0)
            continue;
        struct entry *other = sorted == entries ? spare : entries;
        sort_by_digit(sorted, count, shift, other);
        sorted = other;
    }
    if (sorted != entries)
        memcpy(entries, sorted, count * sizeof *entries);
    free(spare);
    return DRUMLIN_OK;
}
