/* Applies the numbered files of migrations/, all in one transaction. */
#include "base/embedded.h"
#include "base/log.h"
#include "store/sql.h"

#include <inttypes.h>

extern const struct embedded_file migration_files[];

/* The lock's number spells "drumlin". */
static const char prepare[] =
    "SET LOCAL lock_timeout = 0; SELECT pg_advisory_xact_lock(x'6472756d6c696e'::bigint);"
    "CREATE TABLE IF NOT EXISTS migrations ("
    " version bigint PRIMARY KEY, name text NOT NULL, applied timestamptz NOT NULL DEFAULT now())";

static bool migrate(void *context, struct problem *problem)
{
    struct store *store = context;
    int64_t applied, known = 0;
    while (migration_files[known].name)
        known++;
    if (!sql_script(prepare, problem) ||
        !sql_scalar(sql_run(store, "SELECT max(version) FROM migrations", NULL, 0, problem),
                    &applied))
        return false;
    if (applied > known)
        return FAIL(problem, PROBLEM_CONFLICT,
                    "the database has schema version %" PRId64
                    ", newer than this program's %" PRId64 ": upgrade drumlin",
                    applied, known);
    for (; applied < known; applied++) {
        const struct embedded_file *file = &migration_files[applied];
        if (!sql_script((const char *)file->bytes, problem) ||
            !SQL_DO(store, problem, "INSERT INTO migrations (version, name) VALUES ($1, $2)",
                    sql_int(applied + 1), sql_text(file->name)))
            return false;
        log_info("applying migration %s", file->name);
    }
    return true;
}

bool store_migrate(struct store *store, struct problem *problem)
{
    return store_transact(store, migrate, store, problem);
}

bool store_in_use(struct store *store, bool *in_use, struct problem *problem)
{
    int64_t tables;
    bool ok = sql_scalar(
        sql_run(store, "SELECT count(to_regclass('migrations'))", NULL, 0, problem), &tables);
    *in_use = tables > 0;
    return ok;
}
