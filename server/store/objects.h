/* The versions of a world's objects. */
#ifndef STORE_OBJECTS_H
#define STORE_OBJECTS_H

#include "base/buffer.h"
#include "base/digest.h"
#include "base/name.h"
#include "store/store.h"

/* One version of an object, without its content. migrations/001_worlds.sql explains each field. */
struct object_row {
    struct name id, kind;
    int64_t since; /* 0 if there is no such object */
    struct digest digest, controls;
    int64_t points;
    drumlin_box bounds;
    double reach;
    int64_t origin, chain;
};

/* A world as of a revision. */
struct store_at {
    struct store *store;
    int64_t world, revision;
};

bool store_object_find(struct store_at at, const char *id, struct object_row *row,
                       struct problem *problem);

bool store_object_content(struct store_at at, const struct object_row *row, struct buffer *content,
                          struct problem *problem);

/* Starts zeroed, to match everything. */
struct object_filter {
    const char *after;      /* only ids after this */
    const char *not_kind;   /* only other kinds */
    const drumlin_box *box; /* only objects whose bounds meet this */
    int64_t limit;
};

/* Appends a `struct object_row` for each match, by id. */
bool store_object_list(struct store_at at, const struct object_filter *filter, struct buffer *rows,
                       struct problem *problem);

/* The box around all objects. */
bool store_object_bounds(struct store_at at, drumlin_box *bounds, struct problem *problem);

/* Ends a version, as of `at`. */
bool store_object_end(struct store_at at, const struct object_row *row, struct problem *problem);

/* Begins a version as of `at`, and sets its `since`, `origin` and `chain`. `before` and its content
 * are the version that it follows, or NULL. */
bool store_object_begin(struct store_at at, struct object_row *row, const struct buffer *content,
                        const struct object_row *before, const struct buffer *content_before,
                        struct problem *problem);

#endif
