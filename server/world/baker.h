/* Doing the tasks of bakes. Every daemon on a database takes its share. */
#ifndef WORLD_BAKER_H
#define WORLD_BAKER_H

#include "world/atlas.h"

/* A chore_round whose context is the atlas: does one task, if there is any. */
double baker_round(void *atlas);

#endif
