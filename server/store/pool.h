/* Connections, for the store's own files. */
#ifndef STORE_POOL_H
#define STORE_POOL_H

#include "store/store.h"

#include <libpq-fe.h>

enum { STATEMENT_LIMIT = 64 };

/* Owned by the pool, and used by one thread at a time. */
struct connection {
    PGconn *pg; /* NULL while closed */
    int socket; /* a copy of libpq's, which may close its own at any time; or -1 */
    const char *prepared[STATEMENT_LIMIT]; /* statement "sN" is the text at prepared[N] */
    bool busy;                             /* guarded by the pool's lock */
};

/* A connection outside the pool, with the same settings. */
PGconn *pool_dial(struct store *store, struct problem *problem);

/* PQexec with a deadline, for such a connection, which store_cancel cannot cut. NULL if no answer
 * came. */
PGresult *pool_ask(PGconn *pg, const char *commands);

/* Waits for input until `deadline`, by clock_now, and takes it in. False if the line is broken. */
bool pool_receive(PGconn *pg, double deadline);

struct connection *pool_take(struct store *store, struct problem *problem);

/* One that is broken, or left in a transaction, is closed. */
void pool_give(struct store *store, struct connection *connection);

/* Counts a query; false if the store is cancelled, or the database silent. */
bool pool_admit(struct store *store, struct problem *problem);

#endif
