/* A team of threads that runs the loops of any number of callers at once. */
#ifndef DRUMLIN_TEAM_H
#define DRUMLIN_TEAM_H

#include "drumlin.h"

/* The most steps that run at once, callers included. OpenBLAS has buffers for twice as many. */
#define DRUMLIN_TEAM_SEATS 64

typedef struct drumlin_team drumlin_team;

/* One turn of a loop, which must not start a loop itself. It should take 10 to 500 microseconds:
 * less wastes time on the team's lock, and more keeps urgent work waiting. */
typedef drumlin_error drumlin_step(void *context, size_t index);

/* `threads` includes the calling thread; 0 means one for each core. */
drumlin_error drumlin_team_create(unsigned threads, drumlin_team **team);
void drumlin_team_destroy(drumlin_team *team);

/* Runs steps 0 to `count` - 1 on this thread and on idle ones, until one fails. A background loop
 * slows to a trickle while there is any other. */
drumlin_error drumlin_team_run(drumlin_team *team, bool background, size_t count,
                               drumlin_step *step, void *context);

#endif
