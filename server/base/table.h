/* uthash's tables and lists, set to survive a failed allocation. */
#ifndef BASE_TABLE_H
#define BASE_TABLE_H

#define HASH_NONFATAL_OOM 1
#include <uthash.h>
#include <utlist.h>

/* Whether the HASH_ADD just before succeeded. */
#define HASH_ADDED(item) ((item)->hh.tbl != NULL)

#endif
