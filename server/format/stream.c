#include "format/stream.h"

#include <errno.h>
#include <string.h>

bool stream_fail(struct problem *problem)
{
    if (errno == ENOMEM)
        return fail_memory(problem);
    const bool full = errno == ENOSPC || errno == EDQUOT;
    char text[128];
    return FAIL(problem, full ? PROBLEM_STORAGE_FULL : PROBLEM_INTERNAL, "a file failed: %s",
                strerror_r(errno, text, sizeof text));
}

bool stream_write(FILE *out, const void *bytes, size_t size, struct problem *problem)
{
    return size == 0 || fwrite(bytes, 1, size, out) == size || stream_fail(problem);
}

bool stream_patch(FILE *out, off_t offset, const void *bytes, size_t size, struct problem *problem)
{
    /* A memory stream forgets its end on a seek, so SEEK_END would not do. */
    const off_t end = ftello(out);
    return (end >= 0 && fseeko(out, offset, SEEK_SET) == 0 && fwrite(bytes, 1, size, out) == size &&
            fseeko(out, end, SEEK_SET) == 0) ||
           stream_fail(problem);
}

bool stream_flush(FILE *out, struct problem *problem)
{
    return (fflush(out) == 0 && !ferror(out)) || stream_fail(problem);
}
