#include "support/allocation.h"
#include "support/unit.h"
#include "team.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>

#define STEPS 1000

struct tally {
    atomic_int runs[STEPS];
    size_t failing; /* the step that fails */
};

static drumlin_error count_step(void *context, size_t index)
{
    struct tally *tally = context;
    tally->runs[index]++;
    return index == tally->failing ? DRUMLIN_STOPPED : DRUMLIN_OK;
}

static drumlin_team *team_of(unsigned threads)
{
    drumlin_team *team;
    assert_int_equal(drumlin_team_create(threads, &team), DRUMLIN_OK);
    return team;
}

static void every_step_runs_once(void **state)
{
    (void)state;
    const unsigned sizes[] = {0, 1, 3, DRUMLIN_TEAM_SEATS + 1};
    for (size_t s = 0; s < sizeof sizes / sizeof *sizes; s++) {
        drumlin_team *team = team_of(sizes[s]);
        struct tally tally = {.failing = STEPS};
        assert_int_equal(drumlin_team_run(team, false, 0, count_step, &tally), DRUMLIN_OK);
        assert_int_equal(drumlin_team_run(team, s % 2, STEPS, count_step, &tally), DRUMLIN_OK);
        for (size_t i = 0; i < STEPS; i++)
            assert_int_equal(tally.runs[i], 1);
        drumlin_team_destroy(team);
    }
}

static void a_failed_step_ends_its_loop(void **state)
{
    (void)state;
    drumlin_team *team = team_of(1);
    struct tally tally = {.failing = 10};
    assert_int_equal(drumlin_team_run(team, false, STEPS, count_step, &tally), DRUMLIN_STOPPED);
    for (size_t i = 0; i < STEPS; i++)
        assert_int_equal(tally.runs[i], i <= 10);
    drumlin_team_destroy(team);
}

static drumlin_error meet_step(void *barrier, size_t index)
{
    (void)index;
    pthread_barrier_wait(barrier);
    return DRUMLIN_OK;
}

/* It would hang if the steps took turns. */
static void steps_run_side_by_side(void **state)
{
    (void)state;
    drumlin_team *team = team_of(3);
    pthread_barrier_t barrier;
    pthread_barrier_init(&barrier, NULL, 3);
    assert_int_equal(drumlin_team_run(team, true, 3, meet_step, &barrier), DRUMLIN_OK);
    pthread_barrier_destroy(&barrier);
    drumlin_team_destroy(team);
}

/* A foreground loop that stays open, and a background loop that runs meanwhile. */
struct contest {
    drumlin_team *team;
    sem_t started, released;
    pthread_t caller;
    atomic_int by_caller, by_workers;
};

static drumlin_error hold_step(void *context, size_t index)
{
    (void)index;
    struct contest *contest = context;
    sem_post(&contest->started);
    sem_wait(&contest->released);
    return DRUMLIN_OK;
}

static void *hold(void *context)
{
    drumlin_team_run(((struct contest *)context)->team, false, 1, hold_step, context);
    return NULL;
}

static drumlin_error attribute_step(void *context, size_t index)
{
    (void)index;
    struct contest *contest = context;
    ++*(pthread_equal(pthread_self(), contest->caller) ? &contest->by_caller
                                                       : &contest->by_workers);
    return DRUMLIN_OK;
}

static void background_work_gets_no_workers_but_never_starves(void **state)
{
    (void)state;
    struct contest contest = {.team = team_of(4), .caller = pthread_self()};
    pthread_t holder;
    sem_init(&contest.started, 0, 0);
    sem_init(&contest.released, 0, 0);
    assert_int_equal(pthread_create(&holder, NULL, hold, &contest), 0);
    sem_wait(&contest.started);
    assert_int_equal(drumlin_team_run(contest.team, true, 10, attribute_step, &contest),
                     DRUMLIN_OK);
    sem_post(&contest.released);
    pthread_join(holder, NULL);
    assert_int_equal(contest.by_caller, 10);
    assert_int_equal(contest.by_workers, 0);
    sem_destroy(&contest.started);
    sem_destroy(&contest.released);
    drumlin_team_destroy(contest.team);
}

static void a_team_without_memory_is_refused(void **state)
{
    (void)state;
    drumlin_team *team;
    allocation_fail_after(0);
    assert_int_equal(drumlin_team_create(2, &team), DRUMLIN_NO_MEMORY);
    assert_true(allocation_failed());
    assert_null(team);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_step_runs_once), cmocka_unit_test(a_failed_step_ends_its_loop),
        cmocka_unit_test(steps_run_side_by_side),
        cmocka_unit_test(a_team_without_memory_is_refused),
        cmocka_unit_test(background_work_gets_no_workers_but_never_starves)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
