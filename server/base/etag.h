/* Entity tags, and the conditions that RFC 9110 builds on them. */
#ifndef BASE_ETAG_H
#define BASE_ETAG_H

#include "base/digest.h"

/* Follows the digest in the tag of a compressed answer. */
#define ETAG_GZIP "-gzip"

/* Whether a list names a tag, which is given without its quotes, or is `*`. Weak tags count only
 * if `weak`. */
bool etag_listed(const char *list, const char *tag, bool weak);

/* The two headers as they were sent, or NULL. It borrows them. */
struct condition {
    const char *if_match, *if_none_match;
};

/* Whether a write may replace content of this digest, which is NULL if there is none. */
bool condition_holds(struct condition condition, const struct digest *current);

#endif
