/* Writing JSON. Unlike jansson's writer this gives 0.1 for 0.1, and needs no tree for an array of
 * a million numbers. Equal values give equal text, which is what objects are hashed by. */
#ifndef FORMAT_JSON_WRITE_H
#define FORMAT_JSON_WRITE_H

#include "base/buffer.h"
#include "base/region.h"

#include <jansson.h>

struct number_text {
    char text[32];
};

/* Few digits, that read back as the same double. */
struct number_text number_text(double value);

void json_put_integer(struct buffer *out, int64_t value);

/* null unless finite. */
void json_put_number(struct buffer *out, double value);
void json_put_numbers(struct buffer *out, const double *values, size_t count);
void json_put_point(struct buffer *out, drumlin_point point);
void json_put_points(struct buffer *out, const drumlin_point *points, size_t count);

/* null if empty. */
void json_put_box(struct buffer *out, drumlin_box box);
void json_put_rect(struct buffer *out, drumlin_rect rect);
void json_put_region(struct buffer *out, const struct region *region);

/* Bytes that are not UTF-8 become U+FFFD. NULL becomes null. */
void json_put_string(struct buffer *out, const char *text);

/* Without spaces, keys sorted. */
void json_put(struct buffer *out, json_t *value);

/* A comma, unless this is the first thing in an array or an object. */
void json_put_comma(struct buffer *out);

/* That comma, the key, and a colon. Returns `out`, to pass on to the writer of the value. */
struct buffer *json_key(struct buffer *out, const char *key);

#endif
