/* The route table. */
#ifndef HTTP_ROUTES_H
#define HTTP_ROUTES_H

#include "http/request.h"

struct route {
    const char *method;
    const char *pattern; /* {name} takes the path up to the pattern's next character, or a slash */
    request_handler *handle;
    enum right right;
    enum lane lane;
    const char *query; /* the names that it takes, which spaces separate */
    size_t body_limit;
};

extern const struct route routes[];
extern const size_t route_count;

/* Sets the request's route, and the parameters from its path. */
bool route_find(struct request *request);

struct methods_text {
    char text[64];
};

/* For an Allow header. Empty if no route has that path. */
struct methods_text route_methods(const char *path);

#endif
