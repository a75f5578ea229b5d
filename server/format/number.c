#include "format/number.h"

#include <stdlib.h>

enum { MAX_LENGTH = 100 };

/* What is left to read, and what has been read in strtod's spelling, which is never longer. */
struct reading {
    struct text rest;
    char plain[MAX_LENGTH + 1];
    size_t size;
};

static bool copy(struct reading *reading, const char *written, char plain)
{
    if (!text_take(&reading->rest, written))
        return false;
    reading->plain[reading->size++] = plain;
    return true;
}

static size_t copy_digits(struct reading *reading)
{
    const size_t before = reading->size;
    struct text *rest = &reading->rest;
    while (rest->start < rest->end && *rest->start >= '0' && *rest->start <= '9')
        reading->plain[reading->size++] = *rest->start++;
    return reading->size - before;
}

static void copy_sign(struct reading *reading)
{
    if (!copy(reading, "-", '-') && !copy(reading, "\u2212", '-'))
        text_take(&reading->rest, "+");
}

static bool take_separator(struct text *rest, char mark)
{
    return text_take(rest, mark == '.' ? "," : ".") || text_take(rest, " ") ||
           text_take(rest, "'") || text_take(rest, "\u00a0") || text_take(rest, "\u202f") ||
           text_take(rest, "\u2019");
}

bool number_read(struct text text, char mark, double *value)
{
    if (text_size(text) > MAX_LENGTH)
        return false;
    struct reading reading = {.rest = text};
    copy_sign(&reading);
    size_t digits = copy_digits(&reading);
    if (digits >= 1 && digits <= 3 && reading.plain[reading.size - digits] != '0')
        while (take_separator(&reading.rest, mark))
            if (copy_digits(&reading) != 3)
                return false;
    if (copy(&reading, (char[]){mark, '\0'}, '.'))
        digits += copy_digits(&reading);
    if (copy(&reading, "e", 'e') || copy(&reading, "E", 'e')) {
        copy_sign(&reading);
        if (copy_digits(&reading) == 0)
            return false;
    }
    if (digits == 0 || text_size(reading.rest) > 0)
        return false;
    if (value)
        *value = strtod(reading.plain, NULL);
    return true;
}
