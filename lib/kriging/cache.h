/* A bounded cache of arrays of numbers, each under a hash of what it was computed from. */
#ifndef DRUMLIN_CACHE_H
#define DRUMLIN_CACHE_H

#include "drumlin.h"

/* It locks itself. */
struct cache;

struct cache_key {
    uint64_t low, high;
};

drumlin_error drumlin_cache_create(size_t bytes, struct cache **cache);
void drumlin_cache_destroy(struct cache *cache);

/* Copies an array out, if it is there. */
bool drumlin_cache_get(struct cache *cache, struct cache_key key, double *values, size_t count);

/* Copies an array in, unless it is too large, and forgets the oldest to make room. */
void drumlin_cache_put(struct cache *cache, struct cache_key key, const double *values,
                       size_t count);

size_t drumlin_cache_bytes(struct cache *cache);

#endif
