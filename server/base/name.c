#include "base/name.h"

#include <string.h>

bool name_valid(const char *text)
{
    size_t size = strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-");
    return size > 0 && size < sizeof(struct name) && !text[size] && *text != '.' && *text != '-';
}

struct name name_of(const char *text)
{
    struct name name = {{0}};
    memcpy(name.text, text, strnlen(text, sizeof name.text - 1));
    return name;
}

int word_index(const char *words, const char *word)
{
    size_t wanted = strlen(word);
    for (int index = 0; *words; index++) {
        size_t size = strcspn(words, " ");
        if (size == wanted && memcmp(words, word, size) == 0)
            return index;
        words += size + (words[size] == ' ');
    }
    return -1;
}
