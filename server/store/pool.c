#include "store/pool.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* Every query here is meant to walk an index, and is planned once, perhaps while its table is still
 * empty: hence the planner settings. The timeouts keep a frozen daemon from holding a world. */
static const char session_settings[] =
    "SET plan_cache_mode = force_generic_plan; SET jit = off; SET enable_seqscan = off;"
    "SET enable_hashjoin = off; SET enable_mergejoin = off; SET enable_bitmapscan = off;"
    "SET default_transaction_isolation = 'read committed'; SET client_min_messages = error;"
    "SET lock_timeout = '30s'; SET idle_in_transaction_session_timeout = '5min';"
    "SELECT set_config('synchronous_commit', 'on', false)"
    " WHERE current_setting('synchronous_commit') = 'off'";

/* Owned by whoever opened it. `lock` guards each connection's `busy` and `cancel`, and the `pg` of
 * those that are not busy. */
struct store {
    char *url;
    pthread_mutex_t lock;
    pthread_cond_t freed;
    atomic_bool cancelled;
    atomic_uint_least64_t queries;
    unsigned count;
    struct connection connections[];
};

static void ignore_notice(void *context, const char *message)
{
    (void)context;
    (void)message;
}

PGconn *pool_dial(const struct store *store, struct problem *problem)
{
    /* Later entries win, so the URL can change all but the encoding. */
    static const char *const keys[] = {
        "connect_timeout",  "keepalives_idle", "keepalives_interval", "tcp_user_timeout",
        "application_name", "dbname",          "client_encoding",     NULL};
    const char *const values[] = {"3", "5", "2", "15000", "drumlin", store->url, "UTF8", NULL};
    PGconn *pg = PQconnectdbParams(keys, values, 1);
    if (PQstatus(pg) == CONNECTION_OK) {
        PQsetNoticeProcessor(pg, ignore_notice, NULL);
        PGresult *result = PQexec(pg, session_settings);
        bool ok = PQresultStatus(result) == PGRES_TUPLES_OK;
        PQclear(result);
        if (ok)
            return pg;
    }
    const char *message = PQerrorMessage(pg);
    problem_set(problem, PROBLEM_UNAVAILABLE, "cannot reach the database: %.*s",
                (int)strcspn(message, "\n"), message);
    PQfinish(pg);
    return NULL;
}

static void hang_up(struct connection *connection)
{
    PQfreeCancel(connection->cancel);
    PQfinish(connection->pg);
    *connection = (struct connection){0};
}

/* Prefers one that is open. The caller holds the lock. */
static struct connection *find_idle(struct store *store)
{
    struct connection *found = NULL;
    for (struct connection *at = store->connections; at < store->connections + store->count; at++)
        if (!at->busy && (!found || (!found->pg && at->pg)))
            found = at;
    return found;
}

struct connection *pool_take(struct store *store, struct problem *problem)
{
    struct connection *connection;
    pthread_mutex_lock(&store->lock);
    while (!(connection = find_idle(store)))
        pthread_cond_wait(&store->freed, &store->lock);
    connection->busy = true;
    pthread_mutex_unlock(&store->lock);
    if (connection->pg)
        return connection;

    connection->pg = pool_dial(store, problem);
    if (!connection->pg) {
        pool_give(store, connection);
        return NULL;
    }
    pthread_mutex_lock(&store->lock);
    connection->cancel = PQgetCancel(connection->pg);
    pthread_mutex_unlock(&store->lock);
    return connection;
}

void pool_give(struct store *store, struct connection *connection)
{
    bool sound = PQtransactionStatus(connection->pg) == PQTRANS_IDLE;
    pthread_mutex_lock(&store->lock);
    connection->busy = false;
    /* What broke one connection has most likely broken the idle ones too. */
    for (unsigned i = 0; !sound && i < store->count; i++)
        if (!store->connections[i].busy)
            hang_up(&store->connections[i]);
    pthread_cond_signal(&store->freed);
    pthread_mutex_unlock(&store->lock);
}

bool pool_admit(struct store *store, struct problem *problem)
{
    store->queries++;
    return !store->cancelled || FAIL(problem, PROBLEM_UNAVAILABLE, "the server is stopping");
}

struct store *store_open(const char *url, unsigned most_connections, struct problem *problem)
{
    size_t size = sizeof(struct store) + most_connections * sizeof(struct connection);
    struct store *store = allocated(calloc(1, size), problem);
    if (!store)
        return NULL;
    pthread_mutex_init(&store->lock, NULL);
    pthread_cond_init(&store->freed, NULL);
    store->count = most_connections;
    store->url = allocated(strdup(url), problem);
    struct connection *first = store->url ? pool_take(store, problem) : NULL;
    if (!first) {
        store_close(store);
        return NULL;
    }
    pool_give(store, first);
    return store;
}

void store_close(struct store *store)
{
    if (!store)
        return;
    for (unsigned i = 0; i < store->count; i++)
        hang_up(&store->connections[i]);
    pthread_cond_destroy(&store->freed);
    pthread_mutex_destroy(&store->lock);
    free(store->url);
    free(store);
}

void store_cancel(struct store *store)
{
    char ignored[256];
    store->cancelled = true;
    pthread_mutex_lock(&store->lock);
    for (unsigned i = 0; i < store->count; i++)
        if (store->connections[i].busy && store->connections[i].cancel)
            PQcancel(store->connections[i].cancel, ignored, sizeof ignored);
    pthread_mutex_unlock(&store->lock);
}

struct store_counters store_counters(struct store *store)
{
    struct store_counters counters = {.most = store->count, .queries = store->queries};
    pthread_mutex_lock(&store->lock);
    for (unsigned i = 0; i < store->count; i++) {
        counters.open += store->connections[i].cancel != NULL;
        counters.busy += store->connections[i].busy;
    }
    pthread_mutex_unlock(&store->lock);
    return counters;
}
