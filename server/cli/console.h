/* What a command tells its user: the result on standard output, and all else on standard error. */
#ifndef CLI_CONSOLE_H
#define CLI_CONSOLE_H

#include "cli/command.h"

#include <jansson.h>

/* Redraws one line, if standard error is a terminal. `fraction` is NaN where it is not known. */
void console_progress(const char *label, double fraction);
void console_clear(void);

/* A line on standard error. It may quote a file or a server, so control characters are blotted. */
void console_warn(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Prints the result with --json, and the sentence without. Takes over the result, which is NULL if
 * it could not be made. */
bool console_report(const struct arguments *arguments, json_t *result, struct problem *problem,
                    const char *sentence, ...) __attribute__((format(printf, 4, 5)));

/* Warns of the problem, and with --json prints it as the result too. */
void console_fail(const struct arguments *arguments, const struct problem *problem);

#endif
