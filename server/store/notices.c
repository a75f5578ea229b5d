#include "store/notices.h"

#include "base/clock.h"
#include "store/pool.h"
#include "store/sql.h"

#include <poll.h>
#include <stdlib.h>

struct store_listener {
    PGconn *pg;
};

bool store_notify(struct store *store, int64_t sender, struct problem *problem)
{
    return SQL_DO(store, problem, "SELECT pg_notify('drumlin', $1::text)", sql_int(sender));
}

struct store_listener *store_listen(struct store *store, struct problem *problem)
{
    struct store_listener *listener = allocated(malloc(sizeof *listener), problem);
    if (listener && (listener->pg = pool_dial(store, problem))) {
        PQclear(PQexec(listener->pg, "LISTEN drumlin"));
        return listener;
    }
    free(listener);
    return NULL;
}

bool store_listener_wait(struct store_listener *listener, int64_t self, double seconds)
{
    double deadline = clock_now() + seconds;
    for (;;) {
        bool news = false;
        for (PGnotify *notice; (notice = PQnotifies(listener->pg)); PQfreemem(notice))
            news |= strtoll(notice->extra, NULL, 10) != self;
        double left = deadline - clock_now();
        if (news || left <= 0)
            return true;
        struct pollfd socket = {.fd = PQsocket(listener->pg), .events = POLLIN};
        poll(&socket, 1, (int)(left * 1000) + 1);
        if (!PQconsumeInput(listener->pg))
            return false;
    }
}

void store_listener_close(struct store_listener *listener)
{
    if (listener)
        PQfinish(listener->pg);
    free(listener);
}
