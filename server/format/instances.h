/* Writing scattered instances as a file. */
#ifndef FORMAT_INSTANCES_H
#define FORMAT_INSTANCES_H

#include "base/buffer.h"
#include "base/name.h"
#include "drumlin.h"

/* It borrows its arrays. */
struct instances {
    const drumlin_instance *items;
    size_t count;
    const struct name *names; /* by `item` */
};

struct instances_format {
    const char *name; /* the extension */
    const char *media_type;
    void (*write)(const struct instances *instances, struct buffer *out);
};

/* NULL if there is no such format. */
const struct instances_format *instances_format_find(const char *name);

/* The formats in turn, then NULL. */
const struct instances_format *instances_format_at(size_t index);

#endif
