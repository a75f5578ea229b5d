/* The database: a pool of connections to PostgreSQL, and transactions on it.
 *
 * Every store function may be called from any thread, and blocks. Called from the body of a
 * transaction it joins that transaction; otherwise it borrows a connection for itself. */
#ifndef STORE_STORE_H
#define STORE_STORE_H

#include "base/problem.h"

enum { POSTGRES_OLDEST = 14 };

struct store;

/* Connects once, to fail early; further connections open as they are needed. */
struct store *store_open(const char *url, unsigned most_connections, struct problem *problem);
void store_close(struct store *store);

/* Cancels the queries that are running, and fails all later ones. */
void store_cancel(struct store *store);

/* Call this every so often, from a thread that does nothing else. If the database has fallen
 * silent, it fails the queries that are waiting, and for a while all new ones. */
void store_probe(struct store *store);

bool store_ping(struct store *store, struct problem *problem);

/* Commits if `body` returns true. PROBLEM_OUTCOME_UNKNOWN means that the connection was lost
 * during the commit; after any other failure nothing was stored. */
typedef bool store_body(void *context, struct problem *problem);
bool store_transact(struct store *store, store_body *body, void *context, struct problem *problem);

/* Brings the schema up to date, under a lock. Refuses a schema from a newer program. */
bool store_migrate(struct store *store, struct problem *problem);

/* Whether any migration was ever applied. */
bool store_in_use(struct store *store, bool *in_use, struct problem *problem);

struct store_counters {
    unsigned open, busy, most;
    uint64_t queries;
};

struct store_counters store_counters(struct store *store);

#endif
