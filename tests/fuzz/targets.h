/* What must hold of each parser, for any bytes at all. */
#ifndef FUZZ_TARGETS_H
#define FUZZ_TARGETS_H

#include <stdbool.h>
#include <stddef.h>

struct fuzz_target {
    const char *name; /* also of its folder of inputs, in unit/data */
    bool (*holds)(const char *bytes, size_t size);
};

/* The last has no name. */
extern const struct fuzz_target fuzz_targets[];

#endif
