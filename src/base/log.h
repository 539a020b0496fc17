/* The log: one line for each event on stderr. Under journald a line starts with its syslog
 * priority, elsewhere with the time. Control characters in a line are escaped. */
#ifndef BASE_LOG_H
#define BASE_LOG_H

#include "base/buf.h"
#include "base/errors.h"

enum log_level {
    LOG_LEVEL_ERROR = 3,
    LOG_LEVEL_WARNING = 4,
    LOG_LEVEL_INFO = 6,
};

/* Detects whether stderr goes to journald. Call once, before any thread starts. */
void log_init(void);

/* Starts a thread that writes the log, so that a blocked stderr blocks no other thread. Lines
 * beyond 1 MiB of backlog are dropped, and a later line says how many. */
void log_start_thread(void);

/* Waits up to two seconds for queued lines to be written. Call before the process exits. */
void log_drain(void);

void log_line(enum log_level level, const char *format, ...) __attribute__((format(printf, 2, 3)));
void log_errors(const struct errors *errors);

/* To log many lines in one write, append each to `lines` with log_queue(), then log_flush(). */
void log_queue(struct buf *lines, enum log_level level, const char *line);
void log_flush(struct buf *lines);

/* Appends ` name=value`, quoting a value with a space, =, " or \. Skips an empty or NULL value. */
void log_add_pair(struct buf *line, const char *name, const char *value);

#endif
