#include "base/chore.h"

#include "base/clock.h"

#include <pthread.h>
#include <stdlib.h>

/* Owned by whoever started it. `lock` guards `woken` and `stopping`. */
struct chore {
    chore_round *round;
    void *context;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    bool woken, stopping;
};

/* False once it is time to stop. */
static bool rest(struct chore *chore, double seconds)
{
    double end = clock_now() + seconds;
    struct timespec deadline = {.tv_sec = (time_t)end};
    deadline.tv_nsec = (long)((end - (double)deadline.tv_sec) * 1e9);

    pthread_mutex_lock(&chore->lock);
    int late = 0;
    while (!chore->woken && !chore->stopping && !late)
        late = pthread_cond_timedwait(&chore->changed, &chore->lock, &deadline);
    chore->woken = false;
    bool again = !chore->stopping;
    pthread_mutex_unlock(&chore->lock);
    return again;
}

static void *repeat(void *argument)
{
    struct chore *chore = argument;
    while (rest(chore, chore->round(chore->context)))
        continue;
    return NULL;
}

static void destroy(struct chore *chore)
{
    pthread_cond_destroy(&chore->changed);
    pthread_mutex_destroy(&chore->lock);
    free(chore);
}

struct chore *chore_start(chore_round *round, void *context, struct problem *problem)
{
    struct chore *chore = allocated(malloc(sizeof *chore), problem);
    if (!chore)
        return NULL;
    *chore = (struct chore){.round = round, .context = context};
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_cond_init(&chore->changed, &steady);
    pthread_condattr_destroy(&steady);
    pthread_mutex_init(&chore->lock, NULL);
    if (pthread_create(&chore->thread, NULL, repeat, chore) == 0)
        return chore;
    problem_set(problem, PROBLEM_UNAVAILABLE, "cannot start a thread");
    destroy(chore);
    return NULL;
}

static void raise_flag(struct chore *chore, bool *flag)
{
    pthread_mutex_lock(&chore->lock);
    *flag = true;
    pthread_cond_signal(&chore->changed);
    pthread_mutex_unlock(&chore->lock);
}

void chore_wake(struct chore *chore)
{
    raise_flag(chore, &chore->woken);
}

void chore_stop(struct chore *chore)
{
    if (!chore)
        return;
    raise_flag(chore, &chore->stopping);
    pthread_join(chore->thread, NULL);
    destroy(chore);
}
