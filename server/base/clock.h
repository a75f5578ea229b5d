/* Time: steady for deadlines, and by the calendar for people. */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include <stdint.h>

/* Seconds from an arbitrary start. Never steps back. */
double clock_now(void);
void clock_sleep(double seconds);

/* Since 1970. */
int64_t clock_microseconds(void);

struct clock_text {
    char text[40];
};

/* RFC 3339 in UTC, to the millisecond. */
struct clock_text clock_text(int64_t microseconds);

#endif
