/* A user's text file as UTF-8, and pieces of it. */
#ifndef FORMAT_TEXT_H
#define FORMAT_TEXT_H

#include "base/buffer.h"

/* Borrowed bytes, with no NUL after them. */
struct text {
    const char *start, *end;
};

/* Arguments for "%.*s" that quote the start of a text in a message. */
#define TEXT_QUOTE(text) text_quoted_size(text), (text).start

/* Finds the encoding from a byte-order mark, else from `charset` unless that is NULL, else from the
 * bytes. The text lies in `bytes` or in `storage`, an empty buffer that the caller frees. */
bool text_decode(const void *bytes, size_t size, const char *charset, struct buffer *storage,
                 struct text *text, struct problem *problem);

struct text text_of(const char *string);

static inline size_t text_size(struct text text)
{
    return (size_t)(text.end - text.start);
}

int text_quoted_size(struct text text);

/* Compares without regard to the case of ASCII letters. */
bool text_is(struct text text, const char *string);
bool text_equal(struct text a, struct text b);

/* Steps over `prefix`, if the text starts with it. */
static inline bool text_take(struct text *text, const char *prefix)
{
    const char *at = text->start;
    for (; *prefix; prefix++, at++)
        if (at == text->end || *at != *prefix)
            return false;
    text->start = at;
    return true;
}

/* Steps over a line end of any kind, if the text starts with one. */
bool text_take_line_end(struct text *text);

/* Without the blanks at either end, visible or not. */
struct text text_trim(struct text text);

#endif
