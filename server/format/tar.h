/* A POSIX tar archive whose bytes depend on its paths and contents alone: every file has mode 644,
 * owner 0 and time 0. */
#ifndef FORMAT_TAR_H
#define FORMAT_TAR_H

#include "base/problem.h"

#include <stdio.h>

/* Appends a file of less than 8 GiB. `path` is relative, and of any length. `out` need not seek. */
bool tar_add(FILE *out, const char *path, const void *bytes, size_t size, struct problem *problem);

/* Ends the archive, and flushes `out`. */
bool tar_finish(FILE *out, struct problem *problem);

#endif
