#include "support/allocation.h"

#include <stdatomic.h>
#include <stddef.h>

static atomic_bool armed;
static atomic_long remaining;

void allocation_fail_after(long successes)
{
    remaining = successes;
    armed = true;
}

bool allocation_failed(void)
{
    armed = false;
    return remaining < 0;
}

static bool fails(void)
{
    return armed && atomic_fetch_sub(&remaining, 1) == 0;
}

/* The linker's --wrap sends the project's calls here, and __real_NAME on to the C library. */
#define WRAP(name, parameters, arguments)                                                          \
    void *real_##name parameters __asm__("__real_" #name);                                         \
    void *wrap_##name parameters __asm__("__wrap_" #name);                                         \
    void *wrap_##name parameters                                                                   \
    {                                                                                              \
        return fails() ? NULL : real_##name arguments;                                             \
    }

WRAP(malloc, (size_t size), (size))
WRAP(calloc, (size_t count, size_t size), (count, size))
WRAP(realloc, (void *memory, size_t size), (memory, size))
WRAP(aligned_alloc, (size_t alignment, size_t size), (alignment, size))
