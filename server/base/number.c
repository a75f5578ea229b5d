#include "base/number.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

bool integer_parse(const char *text, int64_t min, int64_t max, int64_t *result)
{
    char *end;
    errno = 0;
    long long value = strtoll(text, &end, 10);
    if (end == text || *end || errno || value < min || value > max)
        return false;
    *result = value;
    return true;
}

bool numbers_parse(const char *text, size_t count, double *results)
{
    if (text[strspn(text, "0123456789+-.eE, ")])
        return false;
    for (size_t i = 0; i < count; i++) {
        char *end;
        results[i] = strtod(text, &end) + 0.0; /* -0 becomes 0 */
        if (end == text || !isfinite(results[i]) || *end != (i + 1 < count ? ',' : '\0'))
            return false;
        text = end + 1;
    }
    return true;
}
