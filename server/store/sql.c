/* Running statements and transactions. */
#include "store/sql.h"

#include "store/pool.h"

#include <string.h>

enum { VALUE_LIMIT = 20, ATTEMPTS = 2 };

/* The connection of the transaction that this thread is in, if it is in one. */
static _Thread_local struct connection *transaction;

static enum problem_code classify(const char *state)
{
    /* Connection, read-only, rollback, resources, lock timeout, operator, system. */
    static const char *const passing[] = {"08", "25", "40", "53", "55P03", "57", "58"};
    if (!state)
        return PROBLEM_UNAVAILABLE;
    if (strcmp(state, "53100") == 0)
        return PROBLEM_STORAGE_FULL;
    for (size_t i = 0; i < sizeof passing / sizeof *passing; i++)
        if (strncmp(state, passing[i], strlen(passing[i])) == 0)
            return PROBLEM_UNAVAILABLE;
    return PROBLEM_INTERNAL;
}

/* Passes a good result on, and turns a bad one into a problem. */
static PGresult *checked(struct connection *connection, PGresult *result, struct problem *problem)
{
    ExecStatusType status = PQresultStatus(result);
    if (status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK)
        return result;
    const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    if (!message)
        message = PQerrorMessage(connection->pg);
    problem_set(problem, classify(PQresultErrorField(result, PG_DIAG_SQLSTATE)),
                "the database failed: %.*s", (int)strcspn(message, "\n"), message);
    PQclear(result);
    return NULL;
}

static bool alive(const struct connection *connection)
{
    return PQstatus(connection->pg) == CONNECTION_OK;
}

static PGresult *execute(struct connection *connection, const char *statement,
                         const struct sql_value *values, size_t count, struct problem *problem)
{
    size_t slot = 0;
    while (slot < STATEMENT_LIMIT && connection->prepared[slot] &&
           connection->prepared[slot] != statement)
        slot++;
    if (slot == STATEMENT_LIMIT || count > VALUE_LIMIT) {
        problem_set(problem, PROBLEM_INTERNAL, "too many statements or parameters");
        return NULL;
    }
    Oid types[VALUE_LIMIT];
    const char *bytes[VALUE_LIMIT];
    int sizes[VALUE_LIMIT], binary[VALUE_LIMIT];
    for (size_t i = 0; i < count; i++) {
        if (values[i].failed)
            return allocated(NULL, problem);
        types[i] = values[i].type;
        bytes[i] = values[i].bytes || !values[i].size ? values[i].bytes : values[i].small;
        sizes[i] = (int)values[i].size;
        binary[i] = 1;
    }
    char name[16];
    snprintf(name, sizeof name, "s%zu", slot);
    if (!connection->prepared[slot]) {
        PGresult *result = PQprepare(connection->pg, name, statement, (int)count, types);
        if (!sql_done(checked(connection, result, problem)))
            return NULL;
        connection->prepared[slot] = statement;
    }
    return checked(connection,
                   PQexecPrepared(connection->pg, name, (int)count, bytes, sizes, binary, 1),
                   problem);
}

/* Runs a statement on a connection from the pool, which the caller gives back after a success. */
static PGresult *execute_first(struct store *store, struct connection **connection,
                               const char *statement, const struct sql_value *values, size_t count,
                               struct problem *problem)
{
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        if (!pool_admit(store, problem) || !(*connection = pool_take(store, problem)))
            return NULL;
        PGresult *result = execute(*connection, statement, values, count, problem);
        if (result)
            return result;
        bool refused = alive(*connection);
        pool_give(store, *connection);
        if (refused)
            break;
    }
    return NULL;
}

PGresult *sql_run(struct store *store, const char *statement, const struct sql_value *values,
                  size_t count, struct problem *problem)
{
    if (transaction)
        return pool_admit(store, problem) ? execute(transaction, statement, values, count, problem)
                                          : NULL;
    struct connection *connection;
    PGresult *result = execute_first(store, &connection, statement, values, count, problem);
    if (result)
        pool_give(store, connection);
    return result;
}

bool sql_done(PGresult *result)
{
    bool ok = result;
    PQclear(result);
    return ok;
}

bool sql_scalar(PGresult *result, int64_t *value)
{
    struct sql_rows rows = sql_rows(result);
    *value = sql_next(&rows) ? sql_get_int(&rows) : 0;
    return sql_done(result);
}

bool sql_script(const char *script, struct problem *problem)
{
    return sql_done(checked(transaction, PQexec(transaction->pg, script), problem));
}

static bool commit(struct problem *problem)
{
    /* COMMIT of a transaction that has failed would roll back, and report success. */
    if (PQtransactionStatus(transaction->pg) != PQTRANS_INTRANS)
        return FAIL(problem, PROBLEM_UNAVAILABLE, "the transaction broke off before its commit");
    if (sql_script("COMMIT", problem))
        return true;
    if (!alive(transaction))
        problem_set(problem, PROBLEM_OUTCOME_UNKNOWN, "%s, during the commit", problem->detail);
    return false;
}

bool store_transact(struct store *store, store_body *body, void *context, struct problem *problem)
{
    struct connection *connection;
    if (!sql_done(execute_first(store, &connection, "BEGIN", NULL, 0, problem)))
        return false;
    transaction = connection;
    bool ok = body(context, problem) && commit(problem);
    if (!ok && alive(connection))
        PQclear(PQexec(connection->pg, "ROLLBACK"));
    transaction = NULL;
    pool_give(store, connection);
    return ok;
}

bool store_ping(struct store *store, struct problem *problem)
{
    return sql_done(sql_run(store, "SELECT 1", NULL, 0, problem));
}
