/* How the library's checks report what they refuse. */
#ifndef DRUMLIN_ERROR_H
#define DRUMLIN_ERROR_H

#include "drumlin.h"

/* Fills `fault`, unless it is NULL, and returns DRUMLIN_INVALID. `field` must be a literal. */
drumlin_error drumlin_refuse(drumlin_fault *fault, const char *field, size_t index,
                             const char *format, ...) __attribute__((format(printf, 4, 5)));

#endif
