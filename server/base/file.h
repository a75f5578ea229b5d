/* Whole files. */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "base/buffer.h"

#include <stdio.h>

/* Appends a file's bytes. */
bool file_read(const char *path, struct buffer *bytes, struct problem *problem);

/* The same for one that is open, from where it stands. */
bool file_read_rest(FILE *file, const char *name, struct buffer *bytes, struct problem *problem);

/* Names the file, and the cause in errno. */
bool fail_file(const char *path, struct problem *problem);

#endif
