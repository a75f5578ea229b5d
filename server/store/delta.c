#include "store/delta.h"

#include <endian.h>
#include <stdint.h>
#include <string.h>

/* Bytes are compared a stretch at a time, and a point is one stretch. */
enum { STRETCH = 24, LONG_STRETCH = 128 * STRETCH };

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static void add_splice(struct buffer *delta, size_t offset, size_t removed, const char *bytes,
                       size_t inserted)
{
    const uint32_t header[] = {htole32((uint32_t)offset), htole32((uint32_t)removed),
                               htole32((uint32_t)inserted)};
    buffer_append(delta, header, sizeof header);
    buffer_append(delta, bytes, inserted);
}

static size_t common_start(const char *a, const char *b, size_t size)
{
    size_t same = 0;
    while (same + LONG_STRETCH <= size && memcmp(a + same, b + same, LONG_STRETCH) == 0)
        same += LONG_STRETCH;
    while (same < size && a[same] == b[same])
        same++;
    return same;
}

static size_t common_end(const char *a_end, const char *b_end, size_t size)
{
    size_t same = 0;
    while (same + LONG_STRETCH <= size &&
           memcmp(a_end - same - LONG_STRETCH, b_end - same - LONG_STRETCH, LONG_STRETCH) == 0)
        same += LONG_STRETCH;
    while (same < size && *(a_end - same - 1) == *(b_end - same - 1))
        same++;
    return same;
}

/* What the versions end with is kept. Before that, each run that differs in place is replaced, and
 * one last splice makes up the difference in length. */
void delta_make(const struct buffer *before, const struct buffer *after, struct buffer *delta)
{
    const char *old = before->data, *new = after->data;
    size_t shorter = least(before->size, after->size), at = common_start(old, new, shorter);
    size_t kept = common_end(old + before->size, new + after->size, shorter - at);
    size_t end = shorter - kept;
    while (at < end) {
        size_t start = at;
        while (at < end && memcmp(old + at, new + at, least(STRETCH, end - at)) != 0)
            at += least(STRETCH, end - at);
        add_splice(delta, start, at - start, new + start, at - start);
        at += common_start(old + at, new + at, end - at);
    }
    if (before->size != after->size)
        add_splice(delta, end, before->size - shorter, new + end, after->size - shorter);
}

bool delta_apply(struct buffer *content, const char *delta, size_t size)
{
    for (const char *end = delta + size; delta < end;) {
        uint32_t header[3];
        if ((size_t)(end - delta) < sizeof header)
            return false;
        memcpy(header, delta, sizeof header);
        delta += sizeof header;
        size_t offset = le32toh(header[0]), removed = le32toh(header[1]);
        size_t inserted = le32toh(header[2]);
        if (offset + removed > content->size || inserted > (size_t)(end - delta) ||
            !buffer_reserve(content, content->size - removed + inserted))
            return false;
        char *place = content->data + offset;
        if (removed != inserted)
            memmove(place + inserted, place + removed, content->size - offset - removed + 1);
        memcpy(place, delta, inserted);
        content->size = content->size - removed + inserted;
        delta += inserted;
    }
    return true;
}
