/* Turning an edit into rows, inside its transaction. */
#ifndef WORLD_RECORD_H
#define WORLD_RECORD_H

#include "world/edit.h"
#include "world/impact.h"

/* What was stored, and is to be published if the transaction commits. Starts zeroed. */
struct record {
    const struct snapshot *snapshot;
    struct impact impact;
    struct change change;
    int64_t time; /* of the revision, which tells it from another of the same number */
};

/* Free the record whether this succeeds or not. */
bool record_edit(struct record *record, const struct edit *edit, const char *author,
                 const char *note, struct problem *problem);
void record_free(struct record *record);

#endif
