/* A thread that does one thing again and again. */
#ifndef BASE_CHORE_H
#define BASE_CHORE_H

#include "base/problem.h"

struct chore;

/* Does one round, and returns the seconds to rest before the next. */
typedef double chore_round(void *context);

struct chore *chore_start(chore_round *round, void *context, struct problem *problem);

/* Cuts the present or next rest short. */
void chore_wake(struct chore *chore);

/* Waits for the present round, and frees the chore. Accepts NULL. */
void chore_stop(struct chore *chore);

#endif
