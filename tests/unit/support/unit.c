#include "support/unit.h"

void check_at_most(double value, double limit, const char *text, const char *file, int line)
{
    if (!(value <= limit))
        fail_msg("%s:%d: %s is %.9g, above %.9g", file, line, text, value, limit);
}

/* SplitMix64. */
double random_between(uint64_t *seed, double low, double high)
{
    uint64_t bits = *seed += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return low + (high - low) * (double)((bits ^ bits >> 31) >> 11) * 0x1p-53;
}
