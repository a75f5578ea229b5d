#include "store/objects.h"

#include "base/area.h"
#include "store/delta.h"
#include "store/sql.h"

#include <inttypes.h>

#define COLUMNS "id, kind, since, digest, controls, points, x0, y0, x1, y1, reach, origin, chain"

/* OFFSET 0 keeps the planner on the index by `until`, which passes over dead versions. */
#define PRESENT                                                                                    \
    "(SELECT " COLUMNS " FROM objects WHERE world = $1 AND until > $2 OFFSET 0) AS recent"         \
    " WHERE since <= $2"

/* About what a row costs besides its content. */
enum { ROW_BYTES = 200 };

static struct object_row get_row(struct sql_rows *rows)
{
    struct object_row row;
    row.id = name_of(sql_get_text(rows));
    row.kind = name_of(sql_get_text(rows));
    row.since = sql_get_int(rows);
    row.digest = sql_get_digest(rows);
    row.controls = sql_get_digest(rows);
    row.points = sql_get_int(rows);
    row.bounds = sql_get_box(rows);
    row.reach = sql_get_real(rows);
    row.origin = sql_get_int(rows);
    row.chain = sql_get_int(rows);
    return row;
}

bool store_object_find(struct store_at at, const char *id, struct object_row *row,
                       struct problem *problem)
{
    struct sql_rows rows = sql_rows(
        SQL_QUERY(at.store, problem,
                  "SELECT " COLUMNS " FROM (SELECT * FROM objects"
                  " WHERE world = $1 AND since <= $2 AND id = $3 ORDER BY since DESC LIMIT 1)"
                  " AS latest WHERE until > $2",
                  sql_int(at.world), sql_int(at.revision), sql_text(id)));
    *row = sql_next(&rows) ? get_row(&rows) : (struct object_row){.id = name_of(id)};
    return sql_done(rows.result);
}

bool store_object_content(struct store_at at, const struct object_row *row, struct buffer *content,
                          struct problem *problem)
{
    struct sql_rows rows = sql_rows(SQL_QUERY(
        at.store, problem,
        "SELECT content FROM objects WHERE world = $1 AND id = $2 AND since BETWEEN $3 AND $4"
        " ORDER BY since",
        sql_int(at.world), sql_text(row->id.text), sql_int(row->origin), sql_int(row->since)));
    bool fits = true;
    while (fits && sql_next(&rows)) {
        size_t size;
        const char *bytes = sql_get_bytes(&rows, &size);
        if (rows.row == 0)
            buffer_append(content, bytes, size);
        else
            fits = delta_apply(content, bytes, size);
    }
    if (!sql_done(rows.result))
        return false;
    if (content->failed)
        return fail_memory(problem);
    if (content->size == 0)
        return FAIL(problem, PROBLEM_NOT_FOUND, "the world was deleted");
    struct digest digest = digest_of(content->data, content->size);
    return digest_equal(&digest, &row->digest) ||
           FAIL(problem, PROBLEM_INTERNAL, "object %s of revision %" PRId64 " is damaged",
                row->id.text, row->since);
}

bool store_object_list(struct store_at at, const struct object_filter *filter, struct buffer *rows,
                       struct problem *problem)
{
    drumlin_box box = filter->box ? *filter->box : BOX_EMPTY;
    PGresult *result = SQL_QUERY(
        at.store, problem,
        "SELECT * FROM " PRESENT " AND id > coalesce($3, '') AND kind IS DISTINCT FROM $4"
        " AND (NOT $5 OR (x1 >= $6 AND y1 >= $7 AND x0 <= $8 AND y0 <= $9))"
        " ORDER BY id LIMIT nullif($10, 0)",
        sql_int(at.world), sql_int(at.revision), sql_text(filter->after),
        sql_text(filter->not_kind), sql_bool(filter->box), SQL_BOX(box), sql_int(filter->limit));
    for (struct sql_rows found = sql_rows(result); sql_next(&found);) {
        struct object_row row = get_row(&found);
        buffer_append(rows, &row, sizeof row);
    }
    return sql_done(result) && buffer_ok(rows, problem);
}

bool store_object_bounds(struct store_at at, drumlin_box *bounds, struct problem *problem)
{
    struct sql_rows rows = sql_rows(
        SQL_QUERY(at.store, problem,
                  "SELECT min(x0), min(y0), max(x1), max(y1) FROM " PRESENT " HAVING count(*) > 0",
                  sql_int(at.world), sql_int(at.revision)));
    *bounds = sql_next(&rows) ? sql_get_box(&rows) : BOX_EMPTY;
    return sql_done(rows.result);
}

bool store_object_end(struct store_at at, const struct object_row *row, struct problem *problem)
{
    return SQL_DO(at.store, problem,
                  "UPDATE objects SET until = $2 WHERE world = $1 AND id = $3 AND since = $4",
                  sql_int(at.world), sql_int(at.revision), sql_text(row->id.text),
                  sql_int(row->since));
}

/* A version is stored whole once the deltas since the last whole one would outweigh it. So storage
 * stays within twice the size of the edits, and a read within twice the size of the object. */
bool store_object_begin(struct store_at at, struct object_row *row, const struct buffer *content,
                        const struct object_row *before, const struct buffer *content_before,
                        struct problem *problem)
{
    struct buffer delta = {0};
    const struct buffer *stored = content;
    row->since = row->origin = at.revision;
    row->chain = 0;
    if (before) {
        delta_make(content_before, content, &delta);
        int64_t chain = before->chain + ROW_BYTES + (int64_t)delta.size;
        if (!delta.failed && chain < (int64_t)content->size) {
            row->origin = before->origin;
            row->chain = chain;
            stored = &delta;
        }
    }
    bool ok =
        SQL_DO(at.store, problem,
               "INSERT INTO objects (world, until, content, " COLUMNS ") VALUES"
               " ($1, " SQL_LIVE ", $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13,"
               " $14, $15)",
               sql_int(at.world), sql_bytes(stored->data, stored->size), sql_text(row->id.text),
               sql_text(row->kind.text), sql_int(row->since), sql_digest(&row->digest),
               sql_digest(&row->controls), sql_int(row->points), SQL_BOX(row->bounds),
               sql_real(row->reach), sql_int(row->origin), sql_int(row->chain));
    buffer_free(&delta);
    return ok;
}
