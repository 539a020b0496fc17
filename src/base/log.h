/* The log: one line for each event on stderr. Under the journal a line starts with its syslog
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

/* Call once, before any thread starts. */
void log_init(void);

/* From here on a thread of its own writes the lines, so that a log which nobody reads stops
 * nothing. Lines beyond 1 MiB of backlog are dropped, and counted in a later one. */
void log_start_thread(void);

/* Before the process ends: waits a moment for the backlog to be written. */
void log_drain(void);

void log_line(enum log_level level, const char *format, ...) __attribute__((format(printf, 2, 3)));
void log_errors(const struct errors *errors);

/* For many lines in one write: queue each in a buffer, then flush it, which empties it. */
void log_queue(struct buf *lines, enum log_level level, const char *line);
void log_flush(struct buf *lines);

/* Adds ` name=value` to a line, quoted where it must be. An empty value adds nothing. */
void log_add_pair(struct buf *line, const char *name, const char *value);

#endif
