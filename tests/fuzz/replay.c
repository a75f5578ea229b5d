/* Replays what the fuzzers start from and what they have found, whole and cut short. */
#include "support/files.h"
#include "support/unit.h"
#include "targets.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

static void replay(const struct fuzz_target *target, const char *path)
{
    struct buffer file = file_bytes(path);
    for (size_t size = file.size; size > 0; size -= 1 + size / 100) {
        /* An exact copy, so that the sanitizer sees a read past its end. */
        char *copy = malloc(size);
        const bool holds = copy && target->holds(memcpy(copy, file.data, size), size);
        free(copy);
        if (!holds)
            fail_msg("the first %zu bytes of %s", size, path);
    }
    buffer_free(&file);
}

static void every_input_is_read_or_refused(void **state)
{
    (void)state;
    for (const struct fuzz_target *target = fuzz_targets; target->name; target++) {
        struct buffer pattern = {0};
        buffer_printf(&pattern, TEST_DATA "/%s/*", target->name);
        glob_t paths;
        assert_int_equal(glob(pattern.data, 0, NULL, &paths), 0);
        for (size_t i = 0; i < paths.gl_pathc; i++)
            replay(target, paths.gl_pathv[i]);
        globfree(&paths);
        buffer_free(&pattern);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_input_is_read_or_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
