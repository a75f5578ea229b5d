/* The names of worlds, objects, bakes and tokens, and lists of words. */
#ifndef BASE_NAME_H
#define BASE_NAME_H

#include <stdbool.h>

#define NAME_RULE "1 to 64 of A-Z, a-z, 0-9, _, . and -, not starting with . or -"

struct name {
    char text[65];
};

bool name_valid(const char *text);

/* A copy, cut to fit, and zeroed after its end. */
struct name name_of(const char *text);

/* The position of `word` among `words`, which spaces separate, or -1. */
int word_index(const char *words, const char *word);

#endif
