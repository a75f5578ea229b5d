#include "format/tar.h"

#include "base/buffer.h"
#include "format/stream.h"

#include <string.h>

enum { RECORD = 512, TYPE_FILE = '0', TYPE_EXTENDED_HEADER = 'x' };

#define MAX_SIZE 077777777777

/* The ustar header of POSIX.1. Numbers are octal text. */
struct header {
    char name[100], mode[8], uid[8], gid[8], size[12], time[12], checksum[8];
    char type, link[100], magic[6], version[2], rest[247];
};

_Static_assert(sizeof(struct header) == RECORD, "a header is one record");

static const char zeros[2 * RECORD];

static bool write_entry(FILE *out, char type, const char *path, const void *bytes, size_t size,
                        struct problem *problem)
{
    struct header header = {.mode = "0000644",
                            .uid = "0000000",
                            .gid = "0000000",
                            .time = "00000000000",
                            .type = type,
                            .magic = "ustar",
                            .version = {'0', '0'}};
    memcpy(header.name, path, strnlen(path, sizeof header.name));
    snprintf(header.size, sizeof header.size, "%011zo", size & MAX_SIZE);
    memset(header.checksum, ' ', sizeof header.checksum);
    unsigned sum = 0;
    for (size_t i = 0; i < sizeof header; i++)
        sum += ((const unsigned char *)&header)[i];
    snprintf(header.checksum, sizeof header.checksum, "%06o", sum);
    return stream_write(out, &header, sizeof header, problem) &&
           stream_write(out, bytes, size, problem) &&
           stream_write(out, zeros, (RECORD - size % RECORD) % RECORD, problem);
}

/* A pax header gives the next entry its path, on a line that starts with its own length. */
static bool write_long_path(FILE *out, const char *path, struct problem *problem)
{
    const size_t rest = strlen(" path=\n") + strlen(path);
    size_t length = rest;
    while (length < rest + (size_t)snprintf(NULL, 0, "%zu", length))
        length++;
    struct buffer line = {0};
    buffer_printf(&line, "%zu path=%s\n", length, path);
    bool ok = buffer_ok(&line, problem) &&
              write_entry(out, TYPE_EXTENDED_HEADER, "PaxHeader", line.data, line.size, problem);
    buffer_free(&line);
    return ok;
}

bool tar_add(FILE *out, const char *path, const void *bytes, size_t size, struct problem *problem)
{
    if (size > MAX_SIZE)
        return FAIL(problem, PROBLEM_TOO_LARGE, "%s is too large for a tar archive", path);
    const bool fits = strlen(path) <= sizeof((struct header){0}.name);
    return (fits || write_long_path(out, path, problem)) &&
           write_entry(out, TYPE_FILE, path, bytes, size, problem);
}

bool tar_finish(FILE *out, struct problem *problem)
{
    return stream_write(out, zeros, sizeof zeros, problem) && stream_flush(out, problem);
}
