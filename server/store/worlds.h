/* The table of worlds. */
#ifndef STORE_WORLDS_H
#define STORE_WORLDS_H

#include "base/buffer.h"
#include "base/name.h"
#include "store/store.h"

struct world_row {
    int64_t id; /* 0 if there is no such world */
    int64_t revision;
    struct name name;
};

bool store_world_find(struct store *store, const char *name, struct world_row *row,
                      struct problem *problem);

/* Appends a `struct world_row` for each world, by name. */
bool store_world_list(struct store *store, struct buffer *rows, struct problem *problem);

/* Takes the world's next revision, and locks the world until the transaction ends. With a `new_id`
 * other than 0, a world that does not exist is created, and the revision is 1. */
bool store_world_lock(struct store *store, const char *name, int64_t new_id, struct world_row *row,
                      struct problem *problem);

/* With all its history and bakes. Call it in a transaction that has locked the world. */
bool store_world_delete(struct store *store, int64_t id, struct problem *problem);

#endif
