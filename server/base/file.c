#include "base/file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

bool fail_file(const char *path, struct problem *problem)
{
    return FAIL(problem, PROBLEM_UNAVAILABLE, "%s: %s", path, strerror(errno));
}

bool file_read(const char *path, struct buffer *bytes, struct problem *problem)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return fail_file(path, problem);
    char chunk[1 << 16];
    for (size_t size = sizeof chunk; size == sizeof chunk;) {
        size = fread(chunk, 1, sizeof chunk, file);
        buffer_append(bytes, chunk, size);
    }
    bool ok = (!ferror(file) || fail_file(path, problem)) && buffer_ok(bytes, problem);
    fclose(file);
    return ok;
}
