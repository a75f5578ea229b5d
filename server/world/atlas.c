#include "world/atlas.h"

#include "base/shared.h"
#include "base/table.h"
#include "store/notices.h"

#include <sodium.h>

enum { CHANGES_AT_ONCE = 128 };

struct atlas_entry {
    struct name name;
    struct world *world;
    UT_hash_handle hh;
};

/* What the atlas held under a name at one moment, before the database was asked. */
struct glimpse {
    struct name name;
    struct world *world; /* a reference, or NULL */
    int64_t revision;
    uint64_t deletions;
};

struct atlas *atlas_create(struct store *store, unsigned threads, size_t cache_bytes,
                           struct problem *problem)
{
    struct atlas *atlas = allocated(calloc(1, sizeof *atlas), problem);
    if (!atlas)
        return NULL;
    atlas->store = store;
    atlas->daemon = atlas_new_id();
    pthread_mutex_init(&atlas->lock, NULL);
    if ((atlas->cache = cache_create(cache_bytes / 2, problem)) &&
        library_ok(drumlin_engine_create(threads, cache_bytes / 2, &atlas->engine), problem))
        return atlas;
    atlas_destroy(atlas);
    return NULL;
}

static void remove_entry(struct atlas *atlas, struct atlas_entry *entry)
{
    HASH_DEL(atlas->entries, entry);
    shared_release(entry->world);
    free(entry);
}

void atlas_destroy(struct atlas *atlas)
{
    if (!atlas)
        return;
    while (atlas->entries)
        remove_entry(atlas, atlas->entries);
    drumlin_engine_destroy(atlas->engine);
    cache_destroy(atlas->cache);
    pthread_mutex_destroy(&atlas->lock);
    free(atlas);
}

int64_t atlas_new_id(void)
{
    uint64_t bits;
    randombytes_buf(&bits, sizeof bits);
    return (int64_t)(bits >> 1 | 1);
}

bool atlas_running(struct atlas *atlas, struct problem *problem)
{
    return !atlas->stopping || FAIL(problem, PROBLEM_UNAVAILABLE, "the server is stopping");
}

static struct atlas_entry *find(struct atlas *atlas, const char *name)
{
    struct atlas_entry *entry;
    HASH_FIND_STR(atlas->entries, name, entry);
    return entry;
}

static struct glimpse look(struct atlas *atlas, const char *name)
{
    pthread_mutex_lock(&atlas->lock);
    struct atlas_entry *entry = find(atlas, name);
    struct glimpse seen = {name_of(name), shared_retain(entry ? entry->world : NULL),
                           entry ? world_revision(entry->world) : 0, atlas->deletions};
    pthread_mutex_unlock(&atlas->lock);
    return seen;
}

struct world *atlas_peek(struct atlas *atlas, const char *name)
{
    pthread_mutex_lock(&atlas->lock);
    struct atlas_entry *entry = find(atlas, name);
    struct world *world = shared_retain(entry ? entry->world : NULL);
    pthread_mutex_unlock(&atlas->lock);
    return world;
}

static bool add_entry(struct atlas *atlas, const struct name *name, struct world *world)
{
    struct atlas_entry *entry = malloc(sizeof *entry);
    if (!entry)
        return false;
    *entry = (struct atlas_entry){.name = *name};
    HASH_ADD_STR(atlas->entries, name.text, entry);
    if (!HASH_ADDED(entry)) {
        free(entry);
        return false;
    }
    entry->world = shared_retain(world);
    return true;
}

/* Puts `world`, or nothing, in the place of what was seen. False if another thread came between:
 * then what this one heard from the database may be out of date. */
static bool replace(struct atlas *atlas, const struct glimpse *seen, struct world *world)
{
    pthread_mutex_lock(&atlas->lock);
    struct atlas_entry *entry = find(atlas, seen->name.text);
    bool undisturbed = (entry ? entry->world : NULL) == seen->world &&
                       (!world || atlas->deletions == seen->deletions);
    if (undisturbed && entry)
        remove_entry(atlas, entry);
    bool done = undisturbed && (!world || add_entry(atlas, &seen->name, world));
    pthread_mutex_unlock(&atlas->lock);
    if (undisturbed && seen->world)
        world_retire(seen->world);
    return done;
}

static bool collect_change(void *context, const struct revision_row *row, struct problem *problem)
{
    struct change *change = allocated(buffer_extend(context, sizeof *change), problem);
    return change && change_init(change, row, problem);
}

static bool catch_up(struct atlas *atlas, struct world *world, int64_t target,
                     struct problem *problem)
{
    bool ok = true;
    for (int64_t known; ok && (known = world_revision(world)) < target;) {
        struct store_at at = {atlas->store, world_id(world),
                              lesser(target, known + CHANGES_AT_ONCE)};
        struct buffer changes = {0};
        const struct snapshot *head = NULL;
        ok = store_revision_list(at.store, at.world, known, at.revision, collect_change, &changes,
                                 problem) &&
             (head = snapshot_load(at, problem));
        if (ok)
            world_advance(world, head, (struct change *)changes.data,
                          changes.size / sizeof(struct change));
        BUFFER_EACH (struct change, change, &changes)
            shared_release(change->json);
        buffer_free(&changes);
        shared_release(head);
    }
    return ok;
}

static struct world *load(struct atlas *atlas, const struct world_row *row, struct problem *problem)
{
    const struct snapshot *head =
        snapshot_load((struct store_at){atlas->store, row->id, row->revision}, problem);
    struct world *world = head ? world_create(row->id, head, problem) : NULL;
    shared_release(head);
    return world;
}

/* Brings what was seen into line with a row read later. `world` stays NULL, without a problem, if
 * that must be tried again. */
static bool reconcile(struct atlas *atlas, const struct glimpse *seen, const struct world_row *row,
                      struct world **world, struct problem *problem)
{
    /* A revision that has gone back means a restored backup, and nothing cached can be trusted. */
    if (seen->world && world_id(seen->world) == row->id && seen->revision <= row->revision)
        return catch_up(atlas, seen->world, row->revision, problem) &&
               (*world = shared_retain(seen->world));
    if (!row->id) {
        replace(atlas, seen, NULL);
        return fail_no_world(seen->name.text, problem);
    }
    struct world *loaded = load(atlas, row, problem);
    if (!loaded)
        return false;
    /* At revision 0 it is being created, and others may not see it yet. */
    if (replace(atlas, seen, row->revision > 0 ? loaded : NULL))
        *world = loaded;
    else
        shared_release(loaded);
    return true;
}

static struct world *open_world(struct atlas *atlas, const char *name,
                                const struct world_row *locked, struct problem *problem)
{
    struct world *world = NULL;
    for (bool ok = true; ok && !world;) {
        struct glimpse seen = look(atlas, name);
        struct world_row found;
        ok = (locked || store_world_find(atlas->store, name, &found, problem)) &&
             reconcile(atlas, &seen, locked ? locked : &found, &world, problem);
        shared_release(seen.world);
    }
    return world;
}

struct world *atlas_sync(struct atlas *atlas, const char *name, struct problem *problem)
{
    return open_world(atlas, name, NULL, problem);
}

struct world *atlas_attach(struct atlas *atlas, const struct world_row *row,
                           struct problem *problem)
{
    return open_world(atlas, row->name.text, row, problem);
}

/* Appends a `struct glimpse` for each open world. */
static void look_at_all(struct atlas *atlas, struct buffer *glimpses)
{
    pthread_mutex_lock(&atlas->lock);
    for (struct atlas_entry *entry = atlas->entries; entry; entry = entry->hh.next) {
        struct glimpse *seen = buffer_extend(glimpses, sizeof *seen);
        if (seen)
            *seen = (struct glimpse){entry->name, shared_retain(entry->world),
                                     world_revision(entry->world), atlas->deletions};
    }
    pthread_mutex_unlock(&atlas->lock);
}

static int compare_to_row(const void *name, const void *row)
{
    return strcmp(name, ((const struct world_row *)row)->name.text);
}

bool atlas_sync_all(struct atlas *atlas, struct problem *problem)
{
    struct buffer glimpses = {0}, rows = {0};
    look_at_all(atlas, &glimpses);
    bool ok = store_world_list(atlas->store, &rows, problem);
    BUFFER_EACH (struct glimpse, seen, &glimpses) {
        const struct world_row none = {0}, *row = NULL;
        if (rows.data)
            row = bsearch(seen->name.text, rows.data, rows.size / sizeof *row, sizeof *row,
                          compare_to_row);
        /* A world that fails here, or is gone, must not hold up the others. */
        struct world *world = NULL;
        if (ok)
            reconcile(atlas, seen, row ? row : &none, &world, &(struct problem){0});
        shared_release(world);
        shared_release(seen->world);
    }
    buffer_free(&glimpses);
    buffer_free(&rows);
    return ok;
}

void atlas_tick(struct atlas *atlas, double now)
{
    struct buffer glimpses = {0};
    look_at_all(atlas, &glimpses);
    BUFFER_EACH (struct glimpse, seen, &glimpses) {
        world_tick(seen->world, now);
        shared_release(seen->world);
    }
    buffer_free(&glimpses);
}

struct deletion {
    struct atlas *atlas;
    const char *name;
    struct world_row row;
};

static bool delete_rows(void *context, struct problem *problem)
{
    struct deletion *deletion = context;
    struct store *store = deletion->atlas->store;
    return store_world_lock(store, deletion->name, 0, &deletion->row, problem) &&
           (deletion->row.id || fail_no_world(deletion->name, problem)) &&
           store_world_delete(store, deletion->row.id, problem) &&
           store_notify(store, deletion->atlas->daemon, problem);
}

bool atlas_delete(struct atlas *atlas, const char *name, struct problem *problem)
{
    struct deletion deletion = {.atlas = atlas, .name = name};
    if (!store_transact(atlas->store, delete_rows, &deletion, problem))
        return false;
    pthread_mutex_lock(&atlas->lock);
    atlas->deletions++;
    pthread_mutex_unlock(&atlas->lock);
    struct glimpse seen = look(atlas, name);
    if (seen.world && world_id(seen.world) == deletion.row.id)
        replace(atlas, &seen, NULL);
    shared_release(seen.world);
    return true;
}
