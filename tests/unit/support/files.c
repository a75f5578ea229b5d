#include "support/files.h"

#include "base/file.h"
#include "support/unit.h"

#include <string.h>

struct buffer file_bytes(const char *path)
{
    struct buffer bytes = {0};
    struct problem problem;
    if (!file_read(path, &bytes, &problem))
        fail_msg("%s", problem.detail);
    return bytes;
}

struct buffer file_drain(FILE *file)
{
    struct buffer bytes = {0};
    char chunk[BUFSIZ];
    rewind(file);
    for (size_t size; (size = fread(chunk, 1, sizeof chunk, file)) > 0;)
        buffer_append(&bytes, chunk, size);
    assert_false(bytes.failed || ferror(file));
    fclose(file);
    return bytes;
}

FILE *file_on_full_disk(void)
{
    FILE *file = fopen("/dev/full", "w");
    assert_non_null(file);
    return file;
}

void assert_problem(const struct problem *problem, enum problem_code code, const char *words)
{
    if (problem->code != code || !strstr(problem->detail, words))
        fail_msg("expected %s with \"%s\", but got %s: %s", problem_class(code)->name, words,
                 problem_class(problem->code)->name, problem->detail);
}
