/* Where a command's database is: at a URL, or private in a data folder. */
#ifndef STORE_DATABASE_H
#define STORE_DATABASE_H

#include "store/store.h"

struct database_place {
    const char *url;  /* for libpq, or NULL */
    const char *data; /* the data folder, if there is no URL */
    bool share;       /* use the private cluster also if a daemon is running it */
    bool existing;    /* refuse one that Drumlin has not used */
};

/* Owned by whoever opened it. */
struct database {
    struct store *store;
    struct cluster *cluster; /* NULL unless it is private */
    const char *url;
};

/* Does not migrate. Close it whether this succeeds or not. */
bool database_open(struct database *database, const struct database_place *place,
                   unsigned most_connections, struct problem *problem);
void database_close(struct database *database);

/* Writes a consistent copy with pg_dump. The file appears whole or not at all. */
bool database_backup(const struct database *database, const char *file, struct problem *problem);

/* Reads one back with pg_restore, all or nothing, into a database that Drumlin has not used. */
bool database_restore(const struct database *database, const char *file, struct problem *problem);

#endif
