#include "base/log.h"

#include "base/clock.h"

#include <stdarg.h>
#include <stdio.h>

enum { MESSAGE_LIMIT = 1000, ESCAPE_SIZE = 4 };

void log_line(const char *level, const char *format, ...)
{
    char message[MESSAGE_LIMIT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    char escaped[ESCAPE_SIZE * MESSAGE_LIMIT], *end = escaped;
    for (const unsigned char *at = (unsigned char *)message; *at; at++) {
        if (*at < ' ' || *at > '~' || *at == '\\')
            end += snprintf(end, ESCAPE_SIZE + 1, "\\x%02x", *at);
        else
            *end++ = (char)*at;
    }
    *end = '\0';
    fprintf(stderr, "%s %s %s\n", clock_text(clock_microseconds()).text, level, escaped);
}
