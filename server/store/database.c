#include "store/database.h"

#include "base/file.h"
#include "store/cluster.h"
#include "store/programs.h"

#include <libpq-fe.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* libpq's own complaint would quote the password. Without a sign of either form, it is a name. */
static bool url_readable(const char *url, struct problem *problem)
{
    PQconninfoOption *options = PQconninfoParse(url, NULL);
    PQconninfoFree(options);
    return options || !strpbrk(url, ":=") ||
           FAIL(problem, PROBLEM_BAD_PARAMETER,
                "the database URL must be like postgresql://USER:PASSWORD@HOST:PORT/NAME, with "
                "known parameters, and with any of %%:/?@ in a part percent-encoded");
}

static bool holds_data(struct store *store, struct problem *problem)
{
    bool in_use;
    return store_in_use(store, &in_use, problem) &&
           (in_use || FAIL(problem, PROBLEM_NOT_FOUND, "the database holds no Drumlin data"));
}

bool database_open(struct database *database, const struct database_place *place,
                   unsigned most_connections, struct problem *problem)
{
    *database = (struct database){.url = place->url};
    if (!place->url) {
        if ((place->existing && !cluster_exists(place->data, problem)) ||
            !(database->cluster = cluster_open(place->data, place->share, problem)))
            return false;
        database->url = cluster_url(database->cluster);
    }
    return url_readable(database->url, problem) &&
           (database->store = store_open(database->url, most_connections, problem)) &&
           (!place->existing || holds_data(database->store, problem));
}

void database_close(struct database *database)
{
    store_close(database->store);
    cluster_close(database->cluster);
}

/* Anyone can read a program's arguments, so a password goes into the environment instead. */
static void put_setting(struct buffer *out, const PQconninfoOption *option)
{
    if (strcmp(option->keyword, "password") == 0) {
        setenv("PGPASSWORD", option->val, 1);
        return;
    }
    buffer_printf(out, "%s='", option->keyword);
    for (const char *at = option->val; *at; at++)
        buffer_printf(out, "%s%c", strchr("'\\", *at) ? "\\" : "", *at);
    buffer_text(out, "' ");
}

/* The flag that points a program at the database. */
static void put_target(struct buffer *out, const struct database *database)
{
    const char *url = database->cluster ? CLUSTER_PROGRAM_URL : database->url;
    PQconninfoOption *options = database->cluster ? NULL : PQconninfoParse(url, NULL);
    buffer_printf(out, "--dbname=%s", options ? "" : url);
    for (const PQconninfoOption *option = options; option && option->keyword; option++)
        if (option->val)
            put_setting(out, option);
    PQconninfoFree(options);
}

/* Fills in `arguments[1]`. */
static bool run(const struct database *database, const char **arguments, int output,
                struct problem *problem)
{
    struct buffer target = {0};
    put_target(&target, database);
    arguments[1] = target.data;
    int folder = database->cluster ? cluster_folder(database->cluster) : -1;
    bool ok = buffer_ok(&target, problem) &&
              program_run(&(struct program){arguments, 0, folder, output, false}, problem);
    buffer_free(&target);
    return ok;
}

bool database_backup(const struct database *database, const char *file, struct problem *problem)
{
    const char *arguments[] = {"pg_dump", NULL, "--format=custom", NULL};
    struct stat there;
    if (lstat(file, &there) == 0 && !S_ISREG(there.st_mode))
        return FAIL(problem, PROBLEM_BAD_PARAMETER, "%s is not an ordinary file", file);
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
    const char *arguments[] = {
        "pg_restore", NULL, "--single-transaction", "--no-owner", "--no-privileges", "--",
        file,         NULL};
    bool in_use;
    return (access(file, R_OK) == 0 || fail_file(file, problem)) &&
           store_in_use(database->store, &in_use, problem) &&
           (!in_use || FAIL(problem, PROBLEM_CONFLICT,
                            "this database is in use: restore into a new one, or a new folder")) &&
           run(database, arguments, -1, problem);
}
