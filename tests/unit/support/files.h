/* Files and streams as buffers, and checks on the problems that reading and writing them report. */
#ifndef SUPPORT_FILES_H
#define SUPPORT_FILES_H

#include "base/buffer.h"

#include <stdio.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

struct buffer file_bytes(const char *path);

/* All that is in a stream, from its start. Closes it. */
struct buffer file_drain(FILE *file);

FILE *file_on_full_disk(void);

void assert_problem(const struct problem *problem, enum problem_code code, const char *words);

#endif
