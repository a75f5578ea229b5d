#include "format/csv.h"

#include "base/points.h"
#include "format/csv/layout.h"
#include "format/csv/title.h"
#include "format/number.h"

#include <math.h>

static bool read_coordinate(const struct layout *layout, const struct record *record, int axis,
                            double *value, struct problem *problem)
{
    const struct text field = record_field(record, layout->columns[axis]);
    const double limit = axis == ROLE_Z ? DRUMLIN_MAX_Z : DRUMLIN_MAX_XY;
    *value = NAN;
    if (text_size(field) == 0)
        return axis == ROLE_Z || FAIL(problem, PROBLEM_MALFORMED, "line %zu: %c is missing",
                                      record->line, AXIS_NAMES[axis]);
    if (!number_read(field, layout->mark, value)) {
        const char *how = layout->mark == '.' ? " with a decimal point" : " with a decimal comma";
        return FAIL(problem, PROBLEM_MALFORMED, "line %zu: %c is \"%.*s\", which is not a number%s",
                    record->line, AXIS_NAMES[axis], TEXT_QUOTE(field),
                    field_is_number(field) ? how : "");
    }
    if (axis == ROLE_Z && (*value == -9999 || *value == INT16_MIN))
        return FAIL(problem, PROBLEM_MALFORMED,
                    "line %zu: z is %.0f, which usually means no data; remove such rows",
                    record->line, *value);
    return fabs(*value) <= limit ||
           FAIL(problem, PROBLEM_INVALID, "line %zu: %c is %.*s, but must be within %.0f of 0",
                record->line, AXIS_NAMES[axis], TEXT_QUOTE(field), limit);
}

/* A delimiter inside a field shifts the rest. That does no harm in text after the coordinates. */
static bool check_width(const struct layout *layout, const struct record *record,
                        struct problem *problem)
{
    if (layout->header.count == 0 || record->count <= layout->header.count)
        return true;
    size_t after = 0;
    for (int axis = 0; axis < AXES; axis++)
        if (layout->columns[axis] != NO_COLUMN && layout->columns[axis] >= after)
            after = layout->columns[axis] + 1;
    return !field_is_number(record_field(record, after)) ||
           FAIL(problem, PROBLEM_MALFORMED,
                "line %zu has %zu fields under %zu titles; a decimal comma, or text with the "
                "delimiter in it, needs quotes",
                record->line, record->count, layout->header.count);
}

static bool read_point(const struct layout *layout, const struct record *record,
                       drumlin_point *point, struct problem *problem)
{
    return check_width(layout, record, problem) &&
           read_coordinate(layout, record, ROLE_X, &point->x, problem) &&
           read_coordinate(layout, record, ROLE_Y, &point->y, problem) &&
           read_coordinate(layout, record, ROLE_Z, &point->z, problem);
}

/* The header again, as where files were joined, or a row of units just under it. */
static bool continues_header(const struct layout *layout, const struct record *record)
{
    bool repeats = true, units = record->line <= layout->body.line + 1;
    for (int axis = ROLE_X; axis <= ROLE_Y; axis++) {
        const struct text field = record_field(record, layout->columns[axis]);
        repeats &= text_equal(field, record_field(&layout->header, layout->columns[axis]));
        units = units && text_size(field) > 0 && title_meaning(field).role == ROLE_NONE;
    }
    return layout->header.count && (repeats || units);
}

/* "#12,1,2,3" may be a named point, and "#REF!,2,3" a broken one; "#1,2,3" is plainly a comment. */
static bool may_be_point(const struct layout *layout, const struct record *record)
{
    for (int axis = 0; axis < AXES; axis++) {
        const size_t column = layout->columns[axis];
        const struct text field = record_field(record, column);
        if ((axis != ROLE_Z || text_size(field) > 0) && field_is_number(field) == (column == 0))
            return false;
    }
    return true;
}

static bool is_summary(const struct record *record)
{
    static const char *const labels[] = {"total", "totals", "sum", "average", "mean"};
    for (size_t i = 0; i < sizeof labels / sizeof *labels; i++)
        if (text_is(record->fields[0], labels[i]))
            return true;
    return false;
}

static bool add_record(const struct layout *layout, const struct record *record,
                       struct buffer *points, struct problem *problem)
{
    if (record->kind == RECORD_UNCLOSED)
        return FAIL(problem, PROBLEM_MALFORMED, "line %zu: a quote is never closed", record->line);
    if (record->kind == RECORD_HASHED && may_be_point(layout, record))
        return FAIL(problem, PROBLEM_MALFORMED,
                    "line %zu: \"#%.*s\" could start a comment or a point; put a space after the "
                    "#, or the field in quotes",
                    record->line, TEXT_QUOTE(record->fields[0]));
    if (record->kind != RECORD_PLAIN)
        return true;
    if (is_summary(record))
        return FAIL(problem, PROBLEM_MALFORMED,
                    "line %zu: \"%.*s\" looks like a summary, not a point; remove or rename it",
                    record->line, TEXT_QUOTE(record->fields[0]));
    drumlin_point point;
    if (!read_point(layout, record, &point, problem))
        return continues_header(layout, record);
    buffer_append(points, &point, sizeof point);
    return buffer_ok(points, problem);
}

static bool read_body(const struct layout *layout, size_t max_points, struct buffer *points,
                      struct problem *problem)
{
    struct records records = layout->body;
    for (struct record record; record_next(&records, &record);) {
        if (!add_record(layout, &record, points, problem))
            return false;
        if (points_count(points) > max_points)
            return FAIL(problem, PROBLEM_TOO_LARGE, "line %zu: there are more than %zu points",
                        record.line, max_points);
    }
    return points->size > 0 ||
           FAIL(problem, PROBLEM_MALFORMED,
                "the file has no points: no line holds x and y, with commas, semicolons, tabs or "
                "spaces between them");
}

bool csv_read_points(const void *bytes, size_t size, const struct csv_options *options,
                     struct buffer *points, struct problem *problem)
{
    struct buffer storage = {0};
    struct text text;
    struct layout layout = {0};
    bool ok = text_decode(bytes, size, options->charset, &storage, &text, problem) &&
              layout_find_delimiter(&layout, text, options->delimiter, problem) &&
              layout_find_columns(&layout, options->columns, problem) &&
              layout_find_mark(&layout, options->decimal, problem) &&
              read_body(&layout, options->max_points, points, problem);
    buffer_free(&storage);
    if (!ok)
        buffer_free(points);
    return ok;
}
