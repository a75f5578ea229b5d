#include "format/gzip.h"
#include "support/allocation.h"
#include "support/files.h"
#include "support/unit.h"

#include <zlib.h>

static unsigned char plain[100000], unpacked[sizeof plain + 1];

static int fill(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t i = 0; i < sizeof plain; i++)
        plain[i] = (unsigned char)random_between(&seed, 0, i < 40000 ? 256 : 4);
    return 0;
}

static FILE *file_of(size_t size)
{
    FILE *file = tmpfile();
    assert_int_equal(fwrite(plain, 1, size, file), size);
    return file;
}

static void assert_unpacks(const struct buffer *packed, size_t size)
{
    z_stream stream = {(Bytef *)packed->data, (uInt)packed->size, .next_out = unpacked,
                       .avail_out = sizeof unpacked};
    assert_int_equal(inflateInit2(&stream, MAX_WBITS + 16), Z_OK);
    assert_int_equal(inflate(&stream, Z_FINISH), Z_STREAM_END);
    assert_int_equal(stream.total_out, size);
    assert_memory_equal(unpacked, plain, size);
    inflateEnd(&stream);
}

static void memory_and_files_give_the_same_timeless_bytes(void **state)
{
    (void)state;
    const size_t sizes[] = {0, 1, 16383, 16384, 16385, 32768, sizeof plain};
    for (size_t i = 0; i < COUNT(sizes); i++) {
        struct problem problem;
        struct buffer packed = {0};
        FILE *in = file_of(sizes[i]), *out = tmpfile();
        assert_true(gzip_bytes(plain, sizes[i], &packed, &problem));
        assert_true(gzip_file(in, out, &problem));
        struct buffer streamed = file_drain(out);
        assert_int_equal(streamed.size, packed.size);
        assert_memory_equal(streamed.data, packed.data, packed.size);
        assert_memory_equal(packed.data, "\x1f\x8b\x08\0\0\0\0\0", 8);
        assert_unpacks(&packed, sizes[i]);
        buffer_free(&packed);
        buffer_free(&streamed);
        fclose(in);
    }
}

static void a_full_disk_and_a_lack_of_memory_are_reported(void **state)
{
    (void)state;
    struct problem problem;
    FILE *in = file_of(100), *out = file_on_full_disk();
    assert_false(gzip_file(in, out, &problem));
    assert_problem(&problem, PROBLEM_STORAGE_FULL, "space");
    fclose(in);
    fclose(out);

    struct buffer packed = {0};
    allocation_fail_after(0);
    assert_false(gzip_bytes(plain, 100, &packed, &problem));
    assert_true(allocation_failed());
    assert_problem(&problem, PROBLEM_UNAVAILABLE, "memory");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(memory_and_files_give_the_same_timeless_bytes),
        cmocka_unit_test(a_full_disk_and_a_lack_of_memory_are_reported),
    };
    return cmocka_run_group_tests(tests, fill, NULL);
}
