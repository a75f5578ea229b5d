/* Bytes that grow. After an allocation fails, `failed` stays set and appends do nothing, so a
 * writer checks once, at its end. */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include "base/problem.h"

/* Starts zeroed. Its holder owns `data`, which has a NUL after its last byte unless it is NULL. */
struct buffer {
    char *data;
    size_t size, capacity;
    bool failed;
};

/* Makes room for `size` bytes in all. */
bool buffer_reserve(struct buffer *buffer, size_t size);

/* The same with memory_to_fill. It only saves time, so a failure is ignored. */
void buffer_reserve_to_fill(struct buffer *buffer, size_t size);

/* Gives back the room that is not in use. */
void buffer_trim(struct buffer *buffer);

/* Grows by `size` bytes, and returns them for the caller to fill, or NULL. */
void *buffer_extend(struct buffer *buffer, size_t size);

void buffer_append(struct buffer *buffer, const void *bytes, size_t size);
void buffer_text(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Whether all appends so far have succeeded. */
bool buffer_ok(const struct buffer *buffer, struct problem *problem);

/* Runs over a buffer that holds elements of one type. */
#define BUFFER_EACH(type, element, buffer)                                                         \
    for (type *element = (type *)(buffer)->data;                                                   \
         element && (char *)element < (buffer)->data + (buffer)->size; element++)

/* Frees the bytes, and leaves the buffer as new. */
void buffer_free(struct buffer *buffer);

#endif
