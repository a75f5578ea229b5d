/* The flags that say where the database is, for the commands that open it themselves. */
#ifndef CLI_PLACE_H
#define CLI_PLACE_H

#include "cli/command.h"
#include "store/database.h"

#include <limits.h>

// clang-format off
#define PLACE_FLAGS                                                                                \
    {"data", "DIR", "keep a private PostgreSQL here (default ~/.local/share/drumlin)", NULL, true}, \
    {"db", "URL", "use this PostgreSQL instead", NULL, true}
// clang-format on

/* `database` may point into `folder`. */
struct place {
    struct database_place database;
    char folder[PATH_MAX];
};

bool place_read(struct place *place, const struct arguments *arguments, struct problem *problem);

/* Opens the database for a short command, whether or not a daemon is running on it. Close it
 * whether this succeeds or not. */
enum place_need { PLACE_ANY, PLACE_EXISTING };
bool place_open(struct database *database, const struct arguments *arguments, enum place_need need,
                struct problem *problem);

#endif
