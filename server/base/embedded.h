/* Files compiled into the program by embed.cmake. */
#ifndef BASE_EMBEDDED_H
#define BASE_EMBEDDED_H

#include <stddef.h>

/* A table is sorted by name, and ends with a NULL name. A NUL follows each file's bytes. */
struct embedded_file {
    const char *name;
    const unsigned char *bytes;
    size_t size;
};

#endif
