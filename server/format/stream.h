/* A stream's errors as problems. */
#ifndef FORMAT_STREAM_H
#define FORMAT_STREAM_H

#include "base/problem.h"

#include <stdio.h>

/* Fills the problem from errno, which a call on a stream has just set. Returns false. */
bool stream_fail(struct problem *problem);

bool stream_write(FILE *out, const void *bytes, size_t size, struct problem *problem);

/* Replaces bytes that were written before, and returns to the end. */
bool stream_patch(FILE *out, off_t offset, const void *bytes, size_t size, struct problem *problem);

/* Whether everything written so far has arrived. */
bool stream_flush(FILE *out, struct problem *problem);

#endif
