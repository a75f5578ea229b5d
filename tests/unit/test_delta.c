#include "store/delta.h"
#include "support/allocation.h"
#include "support/unit.h"

#include <string.h>

enum { POINT = 24, HEADER = 12 };

static size_t random_below(uint64_t *seed, size_t limit)
{
    return (size_t)random_between(seed, 0, (double)limit);
}

static void append_random(struct buffer *bytes, size_t size, size_t alphabet, uint64_t *seed)
{
    for (size_t i = 0; i < size; i++)
        buffer_append(bytes, &(unsigned char){(unsigned char)random_below(seed, alphabet)}, 1);
}

/* Checks that the delta turns one into the other, frees both, and returns its size. */
static size_t round_trip(struct buffer *before, struct buffer *after)
{
    struct buffer delta = {0};
    delta_make(before, after, &delta);
    assert_true(delta_apply(before, delta.data, delta.size));
    assert_int_equal(before->size, after->size);
    assert_memory_equal(before->data, after->data, after->size + 1);
    size_t size = delta.size;
    buffer_free(&delta);
    buffer_free(before);
    buffer_free(after);
    return size;
}

/* With few letters, stretches also agree by chance. */
static void any_two_versions_round_trip(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t round = 0; round < 2000; round++) {
        size_t unit = round % 2 ? POINT : 1, alphabet = (size_t[]){1, 2, 256}[round % 3];
        struct buffer before = {0}, after = {0};
        append_random(&before, 1, alphabet, &seed);
        append_random(&after, 1, alphabet, &seed);
        for (size_t edits = random_below(&seed, 8); edits > 0; edits--) {
            size_t kept = unit * random_below(&seed, round % 50 ? 40 : 4000);
            append_random(&before, kept, alphabet, &seed);
            buffer_append(&after, before.data + before.size - kept, kept);
            append_random(&before, unit * random_below(&seed, 4), alphabet, &seed);
            append_random(&after, unit * random_below(&seed, 4), alphabet, &seed);
        }
        round_trip(&before, &after);
    }
}

static void scattered_edits_cost_only_their_own_points(void **state)
{
    (void)state;
    uint64_t seed = 2;
    struct buffer before = {0}, after = {0};
    size_t most = 0;
    for (size_t edit = 0; edit < 300; edit++) {
        size_t kept = POINT * (2 + random_below(&seed, 200));
        size_t run = POINT * (1 + random_below(&seed, 5));
        append_random(&before, kept, 256, &seed);
        buffer_append(&after, before.data + before.size - kept, kept);
        append_random(&before, edit % 3 == 0 ? 0 : run, 256, &seed);
        append_random(&after, edit % 3 == 1 ? 0 : run, 256, &seed);
        most += HEADER + (edit % 3 == 1 ? 0 : run);
    }
    assert_at_most((double)round_trip(&before, &after), (double)most);
}

static bool applies(const void *delta, size_t size, const char *expected)
{
    struct buffer content = {0};
    buffer_text(&content, "0123456789");
    bool ok = delta_apply(&content, delta, size);
    if (ok)
        assert_string_equal(content.data, expected);
    buffer_free(&content);
    return ok;
}

/* Stored deltas must stay readable. */
static void the_format_is_as_stated(void **state)
{
    (void)state;
    static const char delta[] = "\1\0\0\0\3\0\0\0\1\0\0\0x"
                                "\3\0\0\0\1\0\0\0\4\0\0\0wxyz";
    assert_true(applies(delta, sizeof delta - 1, "0x4wxyz6789"));
    assert_true(applies(delta, 0, "0123456789"));
}

static void a_delta_that_does_not_fit_is_refused(void **state)
{
    (void)state;
    assert_false(applies((uint32_t[]){0, 0, 0}, HEADER - 1, ""));
    assert_false(applies((uint32_t[]){0, 0, 1}, HEADER, ""));
    assert_false(applies((uint32_t[]){8, 3, 0}, HEADER, ""));
    assert_false(applies((uint32_t[]){UINT32_MAX, UINT32_MAX, 0}, HEADER, ""));
    assert_false(applies((uint32_t[]){0, 6, 0, 0, 6, 0}, HEADER + HEADER, ""));
    assert_false(applies((uint32_t[]){5, 1, 0, 4, 1, 0}, HEADER + HEADER, ""));
}

static void lack_of_memory_is_reported(void **state)
{
    (void)state;
    struct buffer content = {0};
    buffer_text(&content, "short");
    const uint32_t delta[3 + 250] = {0, 0, 1000};
    allocation_fail_after(0);
    assert_false(delta_apply(&content, (const char *)delta, sizeof delta));
    assert_true(allocation_failed() && content.failed);
    buffer_free(&content);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(any_two_versions_round_trip),
                                       cmocka_unit_test(scattered_edits_cost_only_their_own_points),
                                       cmocka_unit_test(the_format_is_as_stated),
                                       cmocka_unit_test(a_delta_that_does_not_fit_is_refused),
                                       cmocka_unit_test(lack_of_memory_is_reported)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
