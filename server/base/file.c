#include "base/file.h"

#include <errno.h>
#include <string.h>

bool fail_file(const char *path, struct problem *problem)
{
    enum problem_code code = errno == ENOENT                      ? PROBLEM_NOT_FOUND
                             : errno == ENOSPC || errno == EDQUOT ? PROBLEM_STORAGE_FULL
                                                                  : PROBLEM_INTERNAL;
    return FAIL(problem, code, "%s: %s", path, strerror(errno));
}

bool file_read_rest(FILE *file, const char *name, struct buffer *bytes, struct problem *problem)
{
    char chunk[1 << 16];
    for (size_t size = sizeof chunk; size == sizeof chunk && !bytes->failed;) {
        size = fread(chunk, 1, sizeof chunk, file);
        buffer_append(bytes, chunk, size);
    }
    return (!ferror(file) || fail_file(name, problem)) && buffer_ok(bytes, problem);
}

bool file_read(const char *path, struct buffer *bytes, struct problem *problem)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return fail_file(path, problem);
    bool ok = file_read_rest(file, path, bytes, problem);
    fclose(file);
    return ok;
}
