#include "world/cache.h"

#include "base/shared.h"
#include "base/table.h"

#include <pthread.h>

const char *const shelf_names[] = {
    [SHELF_SNAPSHOT] = "snapshot", [SHELF_OBJECT] = "object", [SHELF_PAGE] = "page",
    [SHELF_BLOCK] = "block",       [SHELF_COARSE] = "coarse", [SHELF_PICTURE] = "picture",
    [SHELF_PLANTS] = "plants"};

/* A value has one entry that follows the world, with `pinned` 0. A reader of an older revision
 * must not displace that, and gets an entry pinned to its revision. The struct has no padding. */
struct key {
    uint64_t world, shelf;
    int64_t pinned;
    struct digest what;
};

struct entry {
    struct key key;
    int64_t first, last; /* the revisions that it is known to be good for */
    const void *value;
    struct entry *prev, *next;
    UT_hash_handle hh;
};

/* A value that some thread is making. It lives on that thread's stack. */
struct flight {
    struct key key;
    struct flight *next;
};

/* `lock` guards all but `limit`. */
struct cache {
    size_t limit;
    pthread_mutex_t lock;
    pthread_cond_t landed;
    struct entry *table;
    struct entry *queue; /* least recently used first */
    struct flight *flights;
    struct cache_counters counters;
};

static struct key key_of(const struct cache_slip *slip, int64_t pinned)
{
    return (struct key){world_serial(slip->world), slip->shelf, pinned, slip->what};
}

static struct entry *find(struct cache *cache, struct key key)
{
    struct entry *entry;
    HASH_FIND(hh, cache->table, &key, sizeof key, entry);
    return entry;
}

static size_t weight(const void *value)
{
    return sizeof(struct entry) + shared_bytes(value);
}

static void evict(struct cache *cache, struct entry *entry)
{
    HASH_DEL(cache->table, entry);
    DL_DELETE(cache->queue, entry);
    cache->counters.bytes -= weight(entry->value);
    shared_release(entry->value);
    free(entry);
}

struct cache *cache_create(size_t bytes, struct problem *problem)
{
    struct cache *cache = allocated(calloc(1, sizeof *cache), problem);
    if (cache) {
        cache->limit = bytes;
        pthread_mutex_init(&cache->lock, NULL);
        pthread_cond_init(&cache->landed, NULL);
    }
    return cache;
}

void cache_destroy(struct cache *cache)
{
    if (!cache)
        return;
    while (cache->table)
        evict(cache, cache->table);
    pthread_cond_destroy(&cache->landed);
    pthread_mutex_destroy(&cache->lock);
    free(cache);
}

/* The entry that best serves a slip, and the blocks where it does not. The caller holds the lock.
 */
static struct entry *consult(struct cache *cache, const struct cache_slip *slip,
                             drumlin_rect *damage)
{
    *damage = RECT_EMPTY;
    struct entry *entry = find(cache, key_of(slip, 0));
    if (entry && slip->revision < entry->first)
        entry = find(cache, key_of(slip, slip->revision));
    if (entry && slip->revision > entry->last) {
        *damage = world_damage(slip->world, slip->basis, entry->last, slip->blocks);
        if (rect_empty(*damage))
            entry->last = slip->revision;
    }
    return entry;
}

static const void *take(struct cache *cache, const struct cache_slip *slip, drumlin_rect *damage)
{
    drumlin_rect found;
    struct entry *entry = consult(cache, slip, &found);
    if (!entry || (!damage && !rect_empty(found)))
        return NULL;
    if (damage)
        *damage = found;
    cache->counters.hits[slip->shelf] += rect_empty(found);
    DL_DELETE(cache->queue, entry);
    DL_APPEND(cache->queue, entry);
    return shared_retain(entry->value);
}

const void *cache_get_stale(struct cache *cache, const struct cache_slip *slip,
                            drumlin_rect *damage)
{
    pthread_mutex_lock(&cache->lock);
    const void *value = take(cache, slip, damage);
    pthread_mutex_unlock(&cache->lock);
    return value;
}

const void *cache_get(struct cache *cache, const struct cache_slip *slip)
{
    return cache_get_stale(cache, slip, NULL);
}

static void insert(struct cache *cache, struct key key, int64_t revision, const void *value)
{
    while (cache->queue && cache->counters.bytes + weight(value) > cache->limit)
        evict(cache, cache->queue);
    struct entry *entry = malloc(sizeof *entry);
    if (!entry)
        return;
    *entry = (struct entry){.key = key, .first = revision, .last = revision};
    HASH_ADD(hh, cache->table, key, sizeof key, entry);
    if (!HASH_ADDED(entry)) {
        free(entry);
        return;
    }
    DL_APPEND(cache->queue, entry);
    entry->value = shared_retain(value);
    cache->counters.bytes += weight(value);
}

void cache_put(struct cache *cache, const struct cache_slip *slip, const void *value)
{
    pthread_mutex_lock(&cache->lock);
    struct key key = key_of(slip, 0);
    struct entry *entry = find(cache, key);
    if (entry && slip->revision < entry->first) {
        key.pinned = slip->revision;
        entry = find(cache, key);
    }
    if (entry && entry->value == value && entry->last + 1 >= slip->revision) {
        entry->last = greater(entry->last, slip->revision);
    } else {
        cache->counters.fills[slip->shelf]++;
        if (entry)
            evict(cache, entry);
        /* One value may not push out all the rest. */
        if (weight(value) <= cache->limit / 2)
            insert(cache, key, slip->revision, value);
    }
    pthread_mutex_unlock(&cache->lock);
}

static bool in_flight(const struct cache *cache, const struct key *key)
{
    for (const struct flight *flight = cache->flights; flight; flight = flight->next)
        if (memcmp(&flight->key, key, sizeof *key) == 0)
            return true;
    return false;
}

const void *cache_obtain(struct cache *cache, const struct cache_slip *slip, cache_maker *make,
                         void *context, struct problem *problem)
{
    struct flight flight = {.key = key_of(slip, 0)};
    const void *value;
    pthread_mutex_lock(&cache->lock);
    while (!(value = take(cache, slip, NULL)) && in_flight(cache, &flight.key))
        pthread_cond_wait(&cache->landed, &cache->lock);
    if (!value)
        LL_PREPEND(cache->flights, &flight);
    pthread_mutex_unlock(&cache->lock);
    if (value)
        return value;

    value = make(context, problem);
    if (value)
        cache_put(cache, slip, value);
    pthread_mutex_lock(&cache->lock);
    LL_DELETE(cache->flights, &flight);
    pthread_cond_broadcast(&cache->landed);
    pthread_mutex_unlock(&cache->lock);
    return value;
}

struct cache_counters cache_counters(struct cache *cache)
{
    pthread_mutex_lock(&cache->lock);
    struct cache_counters counters = cache->counters;
    pthread_mutex_unlock(&cache->lock);
    return counters;
}
