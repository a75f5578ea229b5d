/* Error codes and faults, in words. */
#include "error.h"

#include <stdarg.h>
#include <stdio.h>

const char *drumlin_error_text(drumlin_error error)
{
    switch (error) {
    case DRUMLIN_OK:
        return "success";
    case DRUMLIN_INVALID:
        return "an argument is out of range";
    case DRUMLIN_NO_MEMORY:
        return "out of memory";
    case DRUMLIN_STOPPED:
        return "the caller stopped the work";
    }
    return "unknown error";
}

drumlin_error drumlin_refuse(drumlin_fault *fault, const char *field, size_t index,
                             const char *format, ...)
{
    if (fault) {
        va_list arguments;
        va_start(arguments, format);
        fault->field = field;
        fault->index = index;
        vsnprintf(fault->reason, sizeof fault->reason, format, arguments);
        va_end(arguments);
    }
    return DRUMLIN_INVALID;
}
