/* A file that appears whole or not at all: it is written as a draft, and then renamed. */
#ifndef CLI_CLIENT_OUTPUT_H
#define CLI_CLIENT_OUTPUT_H

#include "base/name.h"
#include "base/problem.h"

#include <limits.h>
#include <stdio.h>

/* Starts zeroed. Only one may be open at a time. A signal that ends the program removes its draft.
 * Close it whether opening succeeded or not. */
struct output {
    FILE *file;
    const char *path; /* borrowed, for messages */
    int folder;
    char draft[PATH_MAX + sizeof(struct name)]; /* within `folder`; empty once it is kept */
    char target[PATH_MAX];
};

/* For a path that the user named. A link is followed, and a file keeps its permissions. */
bool output_open(struct output *output, const char *path, struct problem *problem);

/* Makes it durable, and puts it there. */
bool output_keep(struct output *output, struct problem *problem);

/* The same for names within open folders, and without waiting for the disk. */
bool output_open_at(struct output *output, int folder, const char *draft, const char *path,
                    struct problem *problem);
bool output_keep_at(struct output *output, int folder, const char *name, struct problem *problem);

/* Removes the draft, unless it was kept. */
void output_close(struct output *output);

#endif
