/* Time and the calendar. */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include <stdbool.h>
#include <stdint.h>

enum {
    CLOCK_TEXT_SIZE = 32,
    CLOCK_DAY_MS = 24 * 60 * 60 * 1000,
};

/* Milliseconds since 1970, for the record. */
int64_t clock_wall_ms(void);

/* A clock that is never set, for deadlines and durations. */
int64_t clock_steady_us(void);
int64_t clock_steady_ms(void);

int clock_year(void);

/* 0 for a month that does not exist. */
int clock_days_in_month(int year, int month);

/* RFC 3339 in UTC, with milliseconds. */
void clock_format(int64_t wall_ms, char out[CLOCK_TEXT_SIZE]);

/* Reads YYYY-MM-DD with an optional time and zone; without a zone it is UTC. Gives the first and
 * the last millisecond that the text covers, so a bare date spans its whole day. */
bool clock_parse(const char *text, int64_t *first_ms, int64_t *last_ms);

#endif
