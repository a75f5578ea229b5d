/* How a file's points are laid out, from the options and from what the file shows. */
#ifndef FORMAT_CSV_LAYOUT_H
#define FORMAT_CSV_LAYOUT_H

#include "format/csv.h"
#include "format/csv/record.h"

#define AXES 3
#define AXIS_NAMES "xyz"
#define NO_COLUMN SIZE_MAX

/* The delimiter and the columns are judged from this many records at the start. */
#define SAMPLE_RECORDS 200

struct layout {
    struct records body;  /* from below the header and any title */
    struct record header; /* its count is 0 if there is none */
    size_t columns[AXES];
    char mark; /* before a fraction */
};

/* Each of these needs what the one before has found. `option` may be NULL. */

/* Sets `body` to the whole text. */
bool layout_find_delimiter(struct layout *layout, struct text text, const char *option,
                           struct problem *problem);

/* Sets `header` and `columns`, and moves `body` on. */
bool layout_find_columns(struct layout *layout, const char *option, struct problem *problem);

bool layout_find_mark(struct layout *layout, const char *option, struct problem *problem);

#endif
