#include "base/etag.h"

#include <string.h>

/* Quotes are optional, since shells and people lose them. */
bool etag_listed(const char *list, const char *tag, bool weak)
{
    while (*(list += strspn(list, ", \t"))) {
        if (*list == '*')
            return true;
        bool is_weak = strncmp(list, "W/", 2) == 0;
        list += is_weak ? 2 : 0;
        bool quoted = *list == '"';
        list += quoted;
        size_t size = strcspn(list, quoted ? "\"" : ", \t");
        if ((weak || !is_weak) && size == strlen(tag) && memcmp(list, tag, size) == 0)
            return true;
        list += size + (list[size] != '\0');
    }
    return false;
}

static bool names_either_coding(const char *list, const struct digest *digest, bool weak)
{
    struct digest_text plain = digest_hex(digest);
    char compressed[sizeof plain.text + sizeof ETAG_GZIP];
    snprintf(compressed, sizeof compressed, "%s" ETAG_GZIP, plain.text);
    return etag_listed(list, plain.text, weak) || etag_listed(list, compressed, weak);
}

bool condition_holds(struct condition condition, const struct digest *current)
{
    if (!current)
        return !condition.if_match;
    return (!condition.if_match || names_either_coding(condition.if_match, current, false)) &&
           (!condition.if_none_match ||
            !names_either_coding(condition.if_none_match, current, true));
}
