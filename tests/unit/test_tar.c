/* Archives are read back by the system's tar. */
#include "format/tar.h"
#include "support/allocation.h"
#include "support/files.h"
#include "support/unit.h"

#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* What `tar ACTION -f -` prints. */
static struct buffer run_tar(const char *action, FILE *archive)
{
    FILE *out = tmpfile();
    rewind(archive);
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, fileno(archive), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&files, fileno(out), STDOUT_FILENO);
    const char *arguments[] = {"tar", action, "-f", "-", NULL}, *environment[] = {"TZ=UTC0", NULL};
    pid_t child;
    int status;
    assert_int_equal(
        posix_spawnp(&child, "tar", &files, NULL, (char **)arguments, (char **)environment), 0);
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    posix_spawn_file_actions_destroy(&files);
    return file_drain(out);
}

static void assert_tar_prints(const char *action, FILE *archive, struct buffer *expected)
{
    struct buffer printed = run_tar(action, archive);
    assert_string_equal(printed.data, expected->data);
    buffer_free(&printed);
    buffer_free(expected);
}

static void paths_and_contents_of_any_length_come_back(void **state)
{
    (void)state;
    /* 100 fills the header's field; past 989 the pax line's length gains a digit. */
    const size_t path_sizes[] = {1, 99, 100, 101, 256, 989, 990, 991};
    const size_t sizes[] = {0, 1, 511, 512, 513, 1024, 7, 0};
    struct problem problem;
    struct buffer paths = {0}, contents = {0};
    FILE *archive = tmpfile();
    for (size_t i = 0; i < COUNT(sizes); i++) {
        char path[1000] = "", bytes[1024];
        for (size_t n = 0; n < path_sizes[i]; n++)
            path[n] = "tiles/a"[n % 7];
        path[path_sizes[i] - 1] = 'z';
        memset(bytes, 'a' + (int)i, sizes[i]);
        assert_true(tar_add(archive, path, bytes, sizes[i], &problem));
        buffer_printf(&paths, "%s\n", path);
        buffer_append(&contents, bytes, sizes[i]);
    }
    assert_true(tar_finish(archive, &problem));
    assert_tar_prints("-t", archive, &paths);
    assert_tar_prints("-xO", archive, &contents);
    fclose(archive);
}

static void an_entry_has_no_owner_and_no_time(void **state)
{
    (void)state;
    struct problem problem;
    FILE *archive = tmpfile();
    assert_true(tar_add(archive, "a.f32", "abc", 3, &problem) && tar_finish(archive, &problem));
    struct buffer listing = run_tar("-tv", archive);
    assert_non_null(strstr(listing.data, "-rw-r--r-- 0/0 "));
    assert_non_null(strstr(listing.data, " 3 1970-01-01 00:00 a.f32"));
    buffer_free(&listing);
    fclose(archive);
}

static void a_full_disk_and_a_lack_of_memory_are_reported(void **state)
{
    (void)state;
    struct problem problem;
    FILE *out = file_on_full_disk();
    assert_false(tar_add(out, "a", "abc", 3, &problem) && tar_finish(out, &problem));
    assert_problem(&problem, PROBLEM_STORAGE_FULL, "space");
    char path[200] = "";
    memset(path, 'a', sizeof path - 1);
    allocation_fail_after(0);
    assert_false(tar_add(out, path, "", 0, &problem));
    assert_true(allocation_failed());
    assert_problem(&problem, PROBLEM_UNAVAILABLE, "memory");
    fclose(out);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paths_and_contents_of_any_length_come_back),
        cmocka_unit_test(an_entry_has_no_owner_and_no_time),
        cmocka_unit_test(a_full_disk_and_a_lack_of_memory_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
