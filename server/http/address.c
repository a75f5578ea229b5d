#include "http/address.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct authority {
    char host[256];
    const char *port; /* empty if there is none */
};

static bool split(const char *text, struct authority *parts)
{
    bool bracketed = *text == '[';
    text += bracketed;
    size_t size = strcspn(text, bracketed ? "]" : ":");
    if (size >= sizeof parts->host || (bracketed && !text[size]))
        return false;
    snprintf(parts->host, sizeof parts->host, "%.*s", (int)size, text);
    const char *rest = text + size + bracketed;
    parts->port = rest + (*rest == ':');
    return (!*rest || *rest == ':') && !parts->port[strspn(parts->port, "0123456789")];
}

static bool numeric_loopback(const char *host)
{
    struct in_addr four;
    struct in6_addr six;
    if (inet_pton(AF_INET, host, &four) == 1)
        return ntohl(four.s_addr) >> 24 == 127;
    return inet_pton(AF_INET6, host, &six) == 1 && IN6_IS_ADDR_LOOPBACK(&six);
}

bool host_is_loopback(const char *host)
{
    struct authority parts;
    return split(host, &parts) &&
           (numeric_loopback(parts.host) || strcasecmp(parts.host, "localhost") == 0);
}

static bool describe(struct address *address)
{
    struct sockaddr_storage bound = {0};
    socklen_t size = sizeof bound;
    char host[64], port[8];
    if (getsockname(address->socket, (struct sockaddr *)&bound, &size) != 0 ||
        getnameinfo((struct sockaddr *)&bound, size, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0)
        return false;
    address->loopback = numeric_loopback(host);
    snprintf(address->text, sizeof address->text, bound.ss_family == AF_INET6 ? "[%s]:%s" : "%s:%s",
             host, port);
    return true;
}

bool address_bind(struct address *address, const char *wanted, struct problem *problem)
{
    *address = (struct address){.socket = -1};
    struct authority parts;
    if (!split(wanted, &parts) || !*parts.host || !*parts.port ||
        strtol(parts.port, NULL, 10) > 65535)
        return FAIL(problem, PROBLEM_BAD_PARAMETER, "cannot listen on %s: it must be HOST:PORT",
                    wanted);
    struct addrinfo *found;
    int error =
        getaddrinfo(parts.host, parts.port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (error)
        return FAIL(problem, PROBLEM_BAD_PARAMETER, "cannot listen on %s: %s", wanted,
                    gai_strerror(error));
    address->socket = socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    bool ok =
        (address->socket >= 0 &&
         setsockopt(address->socket, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
         bind(address->socket, found->ai_addr, found->ai_addrlen) == 0 && describe(address)) ||
        FAIL(problem, PROBLEM_UNAVAILABLE, "cannot listen on %s: %s", wanted, strerror(errno));
    freeaddrinfo(found);
    if (!ok && address->socket >= 0) {
        close(address->socket);
        address->socket = -1;
    }
    return ok;
}
