#include "format/json_write.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Writes millionths without printf, which takes most of the time of a large answer. */
static struct number_text millionths_text(int64_t millionths)
{
    char reversed[24];
    size_t size = 0, place = 0;
    for (int64_t rest = llabs(millionths); rest > 0 || place <= 6; rest /= 10, place++) {
        if (place == 6 && size > 0)
            reversed[size++] = '.';
        if (place >= 6 || size > 0 || rest % 10 != 0)
            reversed[size++] = (char)('0' + rest % 10);
    }
    if (millionths < 0)
        reversed[size++] = '-';
    struct number_text number = {{0}};
    for (size_t i = 0; i < size; i++)
        number.text[i] = reversed[size - 1 - i];
    return number;
}

struct number_text number_text(double value)
{
    double millionths = rint(value * 1e6);
    if (fabs(value) < 1e9 && millionths / 1e6 == value)
        return millionths_text((int64_t)millionths);
    struct number_text number;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(number.text, sizeof number.text, "%.*g", digits, value);
        if (digits == 17 || strtod(number.text, NULL) == value)
            break;
    }
    return number;
}

void json_put_integer(struct buffer *out, int64_t value)
{
    buffer_printf(out, "%" PRId64, value);
}

void json_put_number(struct buffer *out, double value)
{
    struct number_text number = isfinite(value) ? number_text(value) : (struct number_text){"null"};
    buffer_text(out, number.text);
}

void json_put_comma(struct buffer *out)
{
    if (out->size > 0 && !strchr("[{", out->data[out->size - 1]))
        buffer_text(out, ",");
}

struct buffer *json_key(struct buffer *out, const char *key)
{
    json_put_comma(out);
    json_put_string(out, key);
    buffer_text(out, ":");
    return out;
}

void json_put_numbers(struct buffer *out, const double *values, size_t count)
{
    buffer_text(out, "[");
    for (size_t i = 0; i < count; i++) {
        json_put_comma(out);
        json_put_number(out, values[i]);
    }
    buffer_text(out, "]");
}

void json_put_point(struct buffer *out, drumlin_point point)
{
    json_put_numbers(out, (double[]){point.x, point.y, point.z}, 3);
}

void json_put_points(struct buffer *out, const drumlin_point *points, size_t count)
{
    buffer_text(out, "[");
    for (size_t i = 0; i < count; i++) {
        json_put_comma(out);
        json_put_point(out, points[i]);
    }
    buffer_text(out, "]");
}

void json_put_box(struct buffer *out, drumlin_box box)
{
    if (box_empty(box))
        buffer_text(out, "null");
    else
        json_put_numbers(out, (double[]){box.x0, box.y0, box.x1, box.y1}, 4);
}

void json_put_rect(struct buffer *out, drumlin_rect rect)
{
    json_put_box(out,
                 (drumlin_box){(double)rect.x0, (double)rect.y0, (double)rect.x1, (double)rect.y1});
}

void json_put_region(struct buffer *out, const struct region *region)
{
    buffer_text(out, "[");
    for (size_t i = 0; i < region->count; i++) {
        json_put_comma(out);
        json_put_rect(out, region->rects[i]);
    }
    buffer_text(out, "]");
}

/* The length of the well-formed UTF-8 character at `text`, or 0. */
static size_t character_size(const unsigned char *text)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (*text < 0x80)
        return 1;
    if (*text < 0xc0 || *text >= 0xf8)
        return 0;
    size_t size = 2U + (*text >= 0xe0) + (*text >= 0xf0);
    uint32_t code = *text & (0x7fU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3fU);
    }
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= least[size] && code <= 0x10ffff && !surrogate ? size : 0;
}

void json_put_string(struct buffer *out, const char *text)
{
    if (!text) {
        buffer_text(out, "null");
        return;
    }
    buffer_text(out, "\"");
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        size_t size = character_size(at);
        if (*at == '"' || *at == '\\')
            buffer_text(out, "\\");
        if (size == 0 || *at < ' ')
            buffer_printf(out, "\\u%04x", size ? *at : 0xfffdU);
        else
            buffer_append(out, at, size);
        at += size ? size : 1;
    }
    buffer_text(out, "\"");
}

static int compare_keys(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void put_object(struct buffer *out, json_t *object)
{
    const char **keys = calloc(json_object_size(object) + 1, sizeof *keys), *key;
    if (!keys) {
        out->failed = true;
        return;
    }
    size_t count = 0;
    json_t *value;
    json_object_foreach (object, key, value)
        keys[count++] = key;
    qsort(keys, count, sizeof *keys, compare_keys);
    buffer_text(out, "{");
    for (size_t i = 0; i < count; i++)
        json_put(json_key(out, keys[i]), json_object_get(object, keys[i]));
    buffer_text(out, "}");
    free(keys);
}

void json_put(struct buffer *out, json_t *value)
{
    if (json_is_object(value)) {
        put_object(out, value);
    } else if (json_is_array(value)) {
        buffer_text(out, "[");
        for (size_t i = 0; i < json_array_size(value); i++) {
            json_put_comma(out);
            json_put(out, json_array_get(value, i));
        }
        buffer_text(out, "]");
    } else if (json_is_integer(value)) {
        json_put_integer(out, json_integer_value(value));
    } else if (json_is_real(value)) {
        json_put_number(out, json_real_value(value));
    } else if (json_is_boolean(value)) {
        buffer_text(out, json_is_true(value) ? "true" : "false");
    } else {
        json_put_string(out, json_string_value(value));
    }
}
