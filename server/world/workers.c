#include "world/workers.h"

#include "base/table.h"

#include <pthread.h>

/* These threads mostly wait, for the database or for the engine, which has threads of its own. So
 * their numbers need not follow the cores. */
enum { MOST_THREADS = 6 };
static const unsigned lane_threads[] = {
    [LANE_WRITE] = 4, [LANE_READ] = MOST_THREADS, [LANE_BULK] = 3};

const char *const lane_names[] = {
    [LANE_WRITE] = "write", [LANE_READ] = "read", [LANE_BULK] = "bulk"};

/* `lock` guards what follows it. */
struct queue {
    pthread_t threads[MOST_THREADS];
    unsigned started;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct job *jobs;
    size_t count;
    bool stopping;
};

struct workers {
    size_t most_queued;
    struct queue queues[LANE_COUNT];
};

unsigned workers_threads(void)
{
    return lane_threads[LANE_WRITE] + lane_threads[LANE_READ] + lane_threads[LANE_BULK];
}

/* NULL once it is time to stop. */
static struct job *next_job(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    while (!queue->jobs && !queue->stopping)
        pthread_cond_wait(&queue->changed, &queue->lock);
    struct job *job = queue->jobs;
    if (job) {
        DL_DELETE(queue->jobs, job);
        queue->count--;
    }
    pthread_mutex_unlock(&queue->lock);
    return job;
}

static void *work(void *queue)
{
    for (struct job *job; (job = next_job(queue));)
        job->run(job->context);
    return NULL;
}

struct workers *workers_start(size_t most_queued, struct problem *problem)
{
    struct workers *workers = allocated(calloc(1, sizeof *workers), problem);
    if (!workers)
        return NULL;
    workers->most_queued = most_queued;
    bool ok = true;
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        struct queue *queue = &workers->queues[lane];
        pthread_mutex_init(&queue->lock, NULL);
        pthread_cond_init(&queue->changed, NULL);
        while (ok && queue->started < lane_threads[lane]) {
            ok = pthread_create(&queue->threads[queue->started], NULL, work, queue) == 0;
            queue->started += ok;
        }
    }
    if (ok)
        return workers;
    problem_set(problem, PROBLEM_UNAVAILABLE, "cannot start a thread");
    workers_stop(workers);
    return NULL;
}

void workers_stop(struct workers *workers)
{
    for (size_t lane = 0; workers && lane < LANE_COUNT; lane++) {
        struct queue *queue = &workers->queues[lane];
        pthread_mutex_lock(&queue->lock);
        queue->stopping = true;
        pthread_cond_broadcast(&queue->changed);
        pthread_mutex_unlock(&queue->lock);
        for (unsigned i = 0; i < queue->started; i++)
            pthread_join(queue->threads[i], NULL);
        pthread_cond_destroy(&queue->changed);
        pthread_mutex_destroy(&queue->lock);
    }
    free(workers);
}

bool workers_submit(struct workers *workers, enum lane lane, struct job *job,
                    struct problem *problem)
{
    struct queue *queue = &workers->queues[lane];
    pthread_mutex_lock(&queue->lock);
    bool room = queue->count < workers->most_queued;
    if (room) {
        DL_APPEND(queue->jobs, job);
        queue->count++;
        pthread_cond_signal(&queue->changed);
    }
    pthread_mutex_unlock(&queue->lock);
    return room || FAIL(problem, PROBLEM_BUSY, "%zu %s requests are waiting already",
                        workers->most_queued, lane_names[lane]);
}

size_t workers_queued(struct workers *workers, enum lane lane)
{
    struct queue *queue = &workers->queues[lane];
    pthread_mutex_lock(&queue->lock);
    size_t count = queue->count;
    pthread_mutex_unlock(&queue->lock);
    return count;
}
