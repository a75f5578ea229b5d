/* The address that the daemon listens on. */
#ifndef HTTP_ADDRESS_H
#define HTTP_ADDRESS_H

#include "base/problem.h"

struct address {
    int socket; /* bound, and its holder's to close; -1 after a failure */
    bool loopback;
    char text[80]; /* as in a URL, with the port that it really has */
};

/* `wanted` is HOST:PORT or [IPV6]:PORT. Port 0 takes any that is free. */
bool address_bind(struct address *address, const char *wanted, struct problem *problem);

/* Whether the value of a Host header can only mean this machine. */
bool host_is_loopback(const char *host);

#endif
