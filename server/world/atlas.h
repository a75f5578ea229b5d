/* The worlds that this daemon has open, kept in step with the database, and what they share. */
#ifndef WORLD_ATLAS_H
#define WORLD_ATLAS_H

#include "store/worlds.h"
#include "world/cache.h"

#include <pthread.h>
#include <stdatomic.h>

/* Owned by the service. `lock` guards what follows it. */
struct atlas {
    struct store *store;
    drumlin_engine *engine;
    struct cache *cache;
    int64_t daemon;                   /* tells this daemon's notices from others' */
    atomic_bool stopping;             /* long work gives up when it sees this */
    atomic_uint_least64_t bake_tasks; /* how many this daemon has done */
    pthread_mutex_t lock;
    struct atlas_entry *entries;
    uint64_t deletions;
};

/* Borrows the store. Half of `cache_bytes` goes to the engine's matrices. */
struct atlas *atlas_create(struct store *store, unsigned threads, size_t cache_bytes,
                           struct problem *problem);
void atlas_destroy(struct atlas *atlas);

/* A positive number that nothing else has. */
int64_t atlas_new_id(void);

/* False once the daemon is stopping. */
bool atlas_running(struct atlas *atlas, struct problem *problem);

/* Each of these three returns a new reference. This one never blocks: NULL if it is not open. */
struct world *atlas_peek(struct atlas *atlas, const char *name);

/* Asks the database, and opens the world or brings it up to date. */
struct world *atlas_sync(struct atlas *atlas, const char *name, struct problem *problem);

/* The same, for a caller who has locked the world and knows its last committed revision. */
struct world *atlas_attach(struct atlas *atlas, const struct world_row *row,
                           struct problem *problem);

/* Syncs every open world that the database has moved on from. */
bool atlas_sync_all(struct atlas *atlas, struct problem *problem);

/* Calls world_tick for every open world. */
void atlas_tick(struct atlas *atlas, double now);

/* Deletes a world, with its history and its bakes. */
bool atlas_delete(struct atlas *atlas, const char *name, struct problem *problem);

static inline bool fail_no_world(const char *name, struct problem *problem)
{
    return FAIL(problem, PROBLEM_NOT_FOUND, "there is no world named %s", name);
}

#endif
