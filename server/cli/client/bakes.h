/* Following a bake on the daemon. */
#ifndef CLI_CLIENT_BAKES_H
#define CLI_CLIENT_BAKES_H

#include "cli/client/remote.h"

/* Waits until it is done, and returns its document with the manifest; or NULL. */
json_t *bakes_await(struct remote *remote, const char *name, struct problem *problem);

#endif
