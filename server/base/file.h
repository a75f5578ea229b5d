/* Whole files. */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "base/buffer.h"

/* Appends a file's bytes. */
bool file_read(const char *path, struct buffer *bytes, struct problem *problem);

/* Names the file, and the cause in errno. */
bool fail_file(const char *path, struct problem *problem);

#endif
