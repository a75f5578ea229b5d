#include "store/database.h"

#include "base/file.h"
#include "store/cluster.h"
#include "store/programs.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

bool database_open(struct database *database, const struct database_place *place,
                   unsigned most_connections, struct problem *problem)
{
    *database = (struct database){.url = place->url};
    if (!place->url) {
        database->cluster = cluster_open(place->data, place->share, problem);
        if (!database->cluster)
            return false;
        database->url = cluster_url(database->cluster);
    }
    return (database->store = store_open(database->url, most_connections, problem));
}

void database_close(struct database *database)
{
    store_close(database->store);
    cluster_close(database->cluster);
}

static const char *program_url(const struct database *database)
{
    return database->cluster ? CLUSTER_PROGRAM_URL : database->url;
}

static bool run(const struct database *database, const char *const *arguments, int output,
                struct problem *problem)
{
    int folder = database->cluster ? cluster_folder(database->cluster) : -1;
    return program_run(&(struct program){arguments, 0, folder, output, false}, problem);
}

bool database_backup(const struct database *database, const char *file, struct problem *problem)
{
    const char *const arguments[] = {"pg_dump", "--format=custom", "--dbname",
                                     program_url(database), NULL};
    char draft[PATH_MAX];
    snprintf(draft, sizeof draft, "%s.XXXXXX", file);
    int output = mkstemp(draft);
    if (output < 0)
        return fail_file(file, problem);
    bool ok = run(database, arguments, output, problem) &&
              ((fsync(output) == 0 && rename(draft, file) == 0) || fail_file(file, problem));
    close(output);
    if (!ok)
        unlink(draft);
    return ok;
}

bool database_restore(const struct database *database, const char *file, struct problem *problem)
{
    const char *const arguments[] = {
        "pg_restore", "--single-transaction", "--no-owner", "--no-privileges",
        "--dbname",   program_url(database),  "--",         file,
        NULL};
    bool in_use;
    return (access(file, R_OK) == 0 || fail_file(file, problem)) &&
           store_in_use(database->store, &in_use, problem) &&
           (!in_use || FAIL(problem, PROBLEM_CONFLICT,
                            "this database is in use: restore into a new one, or a new folder")) &&
           run(database, arguments, -1, problem);
}
