/* Numbers as people type them, in a URL or on a command line. */
#ifndef BASE_NUMBER_H
#define BASE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Whether all of the text is a decimal integer from `min` to `max`. */
bool integer_parse(const char *text, int64_t min, int64_t max, int64_t *result);

/* Whether all of it is `count` finite decimal numbers, with commas between. */
bool numbers_parse(const char *text, size_t count, double *results);

#endif
