/* A world on a daemon, reached through the public API, with retries. */
#ifndef CLI_CLIENT_REMOTE_H
#define CLI_CLIENT_REMOTE_H

#include "cli/client/call.h"

// clang-format off
#define REMOTE_FLAGS                                                                               \
    {"url", "URL", "the daemon", "http://127.0.0.1:8080", true},                                   \
    {"token", "TOKEN", "its token; prefer the variable, which others cannot see", NULL, true},     \
    {"ca-cert", "FILE", "trust these PEM certificates for HTTPS", NULL, true},                     \
    {"retries", "N", "how often to repeat a request that may work later", "5", true},              \
    {"timeout", "SECONDS", "how long the daemon may stay silent; 0 is for ever", "600", false},    \
    {"json", NULL, "print the result as JSON", NULL, false}
// clang-format on

/* How many calls are worth making at once. */
enum { REMOTE_LANES = 8 };

/* Owned by the command, for the time of remote_run. */
struct remote {
    const struct arguments *arguments;
    const char *world;
    struct buffer url, authorization;
    int64_t retries, timeout;
    CURLM *connections;
};

typedef bool remote_task(struct remote *remote, struct problem *problem);

/* Runs a task on the world that the first operand names. */
bool remote_run(const struct arguments *arguments, remote_task *task, struct problem *problem);

/* Makes the calls side by side, and repeats each until it succeeds or may not be retried. A write
 * keeps one Idempotency-Key throughout, so it is applied once. */
bool remote_call(struct remote *remote, struct call *calls, size_t count, struct problem *problem);

/* Makes one call and frees it. Returns its answer, or NULL. */
json_t *remote_json(struct remote *remote, struct call *call, struct problem *problem);

/* The world's document, as of --revision if the command has that flag; or NULL. */
json_t *remote_world(struct remote *remote, struct problem *problem);

/* Appends the id of every object at a revision, as a struct name, in the order of strcmp. */
bool remote_ids(struct remote *remote, int64_t revision, struct buffer *ids,
                struct problem *problem);

#endif
