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

/* Since the machine started, with any time that it slept. It too is never set. */
int64_t clock_uptime_ms(void);

int clock_year(void);

/* 0 for a month that does not exist. */
int clock_days_in_month(int year, int month);

/* Whether the system knows a time zone of that name, such as Europe/Berlin. */
bool clock_has_zone(const char *name);

/* Sets the plant's zone for all threads; NULL is the system's. Only the main thread calls this, and
 * first before any other thread starts. */
void clock_set_zone(const char *name);

/* The day, as YYYYMMDD, that a moment has in the plant's zone. */
int clock_local_date(int64_t wall_ms);

/* When such a day starts in UTC. */
int64_t clock_midnight_ms(int date);

int clock_days_between(int from, int to);

int clock_add_days(int date, int days);

/* The same day of that month, or else its last. */
int clock_add_months(int date, int months);

/* clock_local_date() where a day starts at that minute after midnight, by the plant's clocks. */
int clock_working_day(int64_t wall_ms, int start_minute);

/* RFC 3339 in UTC, with milliseconds. */
void clock_format(int64_t wall_ms, char out[CLOCK_TEXT_SIZE]);

/* The seconds by which the plant's clocks are ahead of UTC at that moment. */
int clock_offset(int64_t wall_ms);

/* clock_format() by the plant's clocks, ending in their offset, such as -05:00. */
void clock_format_local(int64_t wall_ms, char out[CLOCK_TEXT_SIZE]);

/* Reads YYYY-MM-DD with an optional time and zone; without a zone it is UTC. Gives the first and
 * the last millisecond that the text covers, so a bare date spans its whole day. */
bool clock_parse(const char *text, int64_t *first_ms, int64_t *last_ms);

/* The same where a time without a zone is the plant's, and a day starts at that minute. A time that
 * the clocks show twice covers both, and all between. */
bool clock_parse_local(const char *text, int start_minute, int64_t *first_ms, int64_t *last_ms);

#endif
