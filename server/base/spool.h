/* The body of an answer, of any size: in memory while it is small, or else in a file that has no
 * name. */
#ifndef BASE_SPOOL_H
#define BASE_SPOOL_H

#include "base/buffer.h"
#include "base/digest.h"

enum { SPOOL_MEMORY = 8 << 20 };

/* Shared, and never changed once sealed. */
struct spool {
    struct buffer bytes;
    int file; /* -1 while the bytes are in memory */
    size_t size;
    struct digest digest;

    /* If it is a picture: what its samples came to. */
    size_t clipped;
    float lowest, highest;
};

/* Takes over bytes, even when it fails, and seals them. */
const struct spool *spool_of(struct buffer *bytes, struct problem *problem);

/* Writes a body to a stream that starts empty and can seek. It may fill in the spool's figures. */
typedef bool spool_writer(void *context, FILE *out, struct spool *spool, struct problem *problem);

/* A large one goes to $TMPDIR, or else to /var/tmp, since /tmp is often memory. */
const struct spool *spool_write(spool_writer *write, void *context, struct problem *problem);

/* A stream to read it from, which the caller closes before it releases the spool. */
FILE *spool_read(const struct spool *spool, struct problem *problem);

#endif
