/* What all calls on an engine share. */
#ifndef DRUMLIN_ENGINE_H
#define DRUMLIN_ENGINE_H

#include "kriging/cache.h"
#include "kriging/kernel.h"
#include "team.h"

#include <pthread.h>

/* It owns all but its kernel. `lock` guards the counters, and the rest never changes. */
struct drumlin_engine {
    drumlin_team *team;
    struct cache *cache;
    const struct kernel *kernel;
    struct chebyshev *chebyshev;
    char description[80];
    pthread_mutex_t lock;
    drumlin_counters counters;
};

/* drumlin_engine_create, with a given kernel in place of the fastest. */
drumlin_error drumlin_engine_create_with(const struct kernel *kernel, unsigned threads,
                                         size_t cache_bytes, drumlin_engine **engine);

/* Adds what a step has counted to the totals. */
void drumlin_engine_count(drumlin_engine *engine, const drumlin_counters *work);

/* Floating-point operations for one covariance, from two places: a root counts as one. */
#define COVARIANCE_FLOPS 12

#endif
