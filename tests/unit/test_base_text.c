/* Buffers, digests, and numbers and strings as they are read and written. */
#include "base/clock.h"
#include "base/digest.h"
#include "base/number.h"
#include "format/json_write.h"
#include "support/allocation.h"
#include "support/unit.h"

#include <stdlib.h>
#include <string.h>

static void a_buffer_that_fails_once_keeps_what_it_had_and_stays_failed(void **state)
{
    (void)state;
    struct buffer buffer = {0};
    struct problem problem = {0};
    buffer_printf(&buffer, "%s %d", "kept", 1);
    allocation_fail_after(0);
    buffer_printf(&buffer, "%1000s", "lost");
    assert_true(allocation_failed());
    buffer_text(&buffer, "ignored");
    assert_string_equal(buffer.data, "kept 1");
    assert_false(buffer_ok(&buffer, &problem));
    assert_true(problem_may_pass(&problem));
    buffer_free(&buffer);
}

/* The first is what xxh128sum prints for an empty file. */
static void a_digest_is_xxh128_whether_of_memory_or_of_a_file(void **state)
{
    (void)state;
    struct digest digest = digest_of("", 0), streamed;
    assert_string_equal(digest_etag(&digest).text, "\"99aa06d3014798d86001c324468d497f\"");
    static char bytes[200001];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (char)(i % 127);
    digest = digest_of(bytes, sizeof bytes);
    FILE *file = fmemopen(bytes, sizeof bytes, "r");
    assert_true(digest_of_file(file, &streamed) && digest_equal(&digest, &streamed));
    fclose(file);
}

static void only_plain_decimals_are_numbers(void **state)
{
    (void)state;
    static const char *const wrong[] = {"",      "1,",    ",1",      "1,2,3", "1;2",  "0x1,2",
                                        "1,nan", "inf,1", "1,1e999", "1,2m",  "1,--2"};
    double pair[2];
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
        assert_false(numbers_parse(wrong[i], 2, pair));
    assert_true(numbers_parse("-0, +.5e1", 2, pair) && !signbit(pair[0]) && pair[1] == 5);
    int64_t whole;
    assert_false(integer_parse("9223372036854775808", 0, INT64_MAX, &whole));
    assert_false(integer_parse("1.0", 0, 9, &whole));
    assert_true(integer_parse("-010", -10, 0, &whole) && whole == -10);
}

static void numbers_are_written_short_and_read_back_the_same(void **state)
{
    (void)state;
    assert_string_equal(number_text(0.1).text, "0.1");
    assert_string_equal(number_text(-100).text, "-100");
    assert_string_equal(number_text(-0.00005).text, "-0.00005");
    assert_string_equal(number_text(0.1 + 0.2).text, "0.30000000000000004");
    uint64_t seed = 1;
    for (int i = 0; i < 60000; i++) {
        double value = random_between(&seed, -1, 1) * pow(10, i % 41 - 20), unit = pow(10, i % 8);
        if (i % 3)
            value = round(value * unit) / unit;
        assert_true(strtod(number_text(value).text, NULL) == value);
    }
}

static void any_bytes_become_a_valid_string(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"\"\\\n\x01", "\"\\\"\\\\\\u000a\\u0001\""},
        {"é€🌲", "\"é€🌲\""},
        {"\xe2\x82", "\"\\ufffd\\ufffd\""},                       /* cut short */
        {"\xc0\xaf", "\"\\ufffd\\ufffd\""},                       /* overlong */
        {"\xed\xa0\x80", "\"\\ufffd\\ufffd\\ufffd\""},            /* a surrogate */
        {"\xf4\x90\x80\x80", "\"\\ufffd\\ufffd\\ufffd\\ufffd\""}, /* past the last character */
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct buffer out = {0};
        json_put_string(&out, cases[i][0]);
        assert_string_equal(out.data, cases[i][1]);
        buffer_free(&out);
    }
}

static void times_are_utc_to_the_millisecond(void **state)
{
    (void)state;
    assert_string_equal(clock_text(INT64_C(951782400007999)).text, "2000-02-29T00:00:00.007Z");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_buffer_that_fails_once_keeps_what_it_had_and_stays_failed),
        cmocka_unit_test(a_digest_is_xxh128_whether_of_memory_or_of_a_file),
        cmocka_unit_test(only_plain_decimals_are_numbers),
        cmocka_unit_test(numbers_are_written_short_and_read_back_the_same),
        cmocka_unit_test(any_bytes_become_a_valid_string),
        cmocka_unit_test(times_are_utc_to_the_millisecond)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
