/* LISTEN and NOTIFY. A notice only says that it is worth looking: they are lost while a connection
 * is down, so the tables are the truth. */
#ifndef STORE_NOTICES_H
#define STORE_NOTICES_H

#include "store/store.h"

/* Tells all daemons but `sender` that something changed, once the transaction commits. A sender
 * of 0 is no daemon. */
bool store_notify(struct store *store, int64_t sender, struct problem *problem);

/* Owned by one thread. */
struct store_listener;

struct store_listener *store_listen(struct store *store, struct problem *problem);

/* Waits up to `seconds` for a notice that `self` did not send. False if the connection is lost. */
bool store_listener_wait(struct store_listener *listener, int64_t self, double seconds);

void store_listener_close(struct store_listener *listener);

#endif
