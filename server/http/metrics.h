/* Figures for Prometheus. Any thread may count. */
#ifndef HTTP_METRICS_H
#define HTTP_METRICS_H

#include "http/routes.h"

struct metrics *metrics_create(struct problem *problem);
void metrics_destroy(struct metrics *metrics);

/* `route` is NULL for a request that matched none. */
void metrics_count(struct metrics *metrics, const struct route *route, unsigned status,
                   double seconds);

/* Appends them all, and those of the layers below, in the text format. */
void metrics_put(struct buffer *out, struct server *server);

#endif
