/* What every unit test starts from: cmocka, and seeded random numbers. */
#ifndef SUPPORT_UNIT_H
#define SUPPORT_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* Fails with both values unless value <= limit. NaN fails. */
#define assert_at_most(value, limit) check_at_most(value, limit, #value, __FILE__, __LINE__)

void check_at_most(double value, double limit, const char *text, const char *file, int line);

/* The next number in [low, high) of the sequence that `seed` stands for. */
double random_between(uint64_t *seed, double low, double high);

#endif
