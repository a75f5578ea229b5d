/* The demo island, which is a batch in island.json. */
#ifndef WORLD_DEMO_H
#define WORLD_DEMO_H

#include "world/atlas.h"

#define DEMO_WORLD "island"

/* Creates it, unless the database has a world already. */
bool demo_create(struct atlas *atlas, struct problem *problem);

#endif
