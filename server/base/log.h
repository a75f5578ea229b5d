/* The daemon's log: one line an event, on standard error. */
#ifndef BASE_LOG_H
#define BASE_LOG_H

/* Adds the time, and escapes all but printable ASCII, so that no argument can forge a line. */
void log_line(const char *level, const char *format, ...) __attribute__((format(printf, 2, 3)));

#define log_info(...) log_line("info", __VA_ARGS__)
#define log_error(...) log_line("error", __VA_ARGS__)

#endif
