#include "format/csv/title.h"

#include "base/name.h"

#include <ctype.h>

enum { MAX_TITLE = 64 };

static const struct vocabulary {
    struct meaning meaning;
    const char *words;
} vocabularies[] = {
    {{ROLE_X, false}, "x east easting eastings xcoord posx rechtswert"},
    {{ROLE_Y, false}, "y north northing northings ycoord posy hochwert"},
    {{ROLE_Z, false}, "z height elevation elev altitude zcoord posz höhe hÖhe hoehe"},
    {{ROLE_X, true}, "e"},
    {{ROLE_Y, true}, "n"},
    {{ROLE_Z, true}, "h alt ele level rl"},
    {{ROLE_NONE, false},
     "m metre metres meter meters in coord coordinate pos position location utm ground value "
     "point pt p id fid no nr number index name code"},
    {{ROLE_NOT_METRES, false}, "lon long lng longitude lat latitude deg degrees ft feet usft"},
};

static bool is_letter(char c)
{
    return isalnum((unsigned char)c) || (c & 0x80);
}

/* Empty when there are no more. */
static struct text take_word(struct text *rest)
{
    for (*rest = text_trim(*rest); rest->start < rest->end && !is_letter(*rest->start);)
        rest->start++;
    struct text word = {.start = rest->start};
    while (rest->start < rest->end && is_letter(*rest->start))
        rest->start++;
    word.end = rest->start;
    return text_trim(word);
}

static struct meaning word_meaning(struct text word)
{
    char lower[MAX_TITLE + 1] = "";
    for (size_t i = 0; i < text_size(word); i++)
        lower[i] = (char)tolower((unsigned char)word.start[i]);
    for (size_t i = 0; i < sizeof vocabularies / sizeof *vocabularies; i++)
        if (word_index(vocabularies[i].words, lower) >= 0)
            return vocabularies[i].meaning;
    return (struct meaning){ROLE_UNKNOWN, false};
}

/* "Easting (m)" and "POINT_X" are x, but "X error" is unknown. */
struct meaning title_meaning(struct text title)
{
    struct meaning meaning = {text_size(title) > MAX_TITLE ? ROLE_UNKNOWN : ROLE_NONE, false};
    while (text_size(title) > 0 && text_size(title) <= MAX_TITLE) {
        const struct text word = take_word(&title);
        const struct meaning next = text_size(word) ? word_meaning(word) : meaning;
        if (next.role == ROLE_NOT_METRES)
            return next;
        if (meaning.role == ROLE_NONE)
            meaning = next;
        else if (next.role != ROLE_NONE && next.role != meaning.role)
            meaning.role = ROLE_UNKNOWN;
    }
    return meaning;
}
