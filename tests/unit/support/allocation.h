/* Makes the project's own allocations fail. The sanitized build finds what a failure leaks. */
#ifndef SUPPORT_ALLOCATION_H
#define SUPPORT_ALLOCATION_H

#include <stdbool.h>

/* Lets `successes` allocations pass, and fails the one after. */
void allocation_fail_after(long successes);

/* Stops failing, and tells whether an allocation did fail. */
bool allocation_failed(void);

#endif
