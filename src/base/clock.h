/* Clocks, the plant's time zone, and dates. A date is an int of the form YYYYMMDD. */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include <stdbool.h>
#include <stdint.h>

enum {
    CLOCK_TEXT_SIZE = 32,
    CLOCK_DAY_MS = 24 * 60 * 60 * 1000,
};

/* Returns milliseconds since 1970, for timestamps. This clock jumps when the system time is set. */
int64_t clock_wall_ms(void);

/* The monotonic clock, which never jumps: for deadlines and durations. */
int64_t clock_steady_us(void);
int64_t clock_steady_ms(void);

/* Returns the time since the machine booted, including any suspend. It never jumps. */
int64_t clock_uptime_ms(void);

int clock_year(void);

/* Returns the number of days in a month (1 to 12), or 0 for a month that does not exist. */
int clock_days_in_month(int year, int month);

/* Whether the system knows a time zone of that name, such as Europe/Berlin. */
bool clock_has_zone(const char *name);

/* Sets the plant's time zone for all threads; NULL means the system's. Only the main thread may
 * call this, and its first call must come before any other thread starts. */
void clock_set_zone(const char *name);

/* Returns the date (YYYYMMDD) of a moment in the plant's time zone. */
int clock_local_date(int64_t wall_ms);

/* Returns the moment at which a date (YYYYMMDD) starts in UTC. */
int64_t clock_midnight_ms(int date);

int clock_days_between(int from, int to);

int clock_add_days(int date, int days);

/* Adds months to a date. If the resulting month is too short for the day, takes its last day. */
int clock_add_months(int date, int months);

/* Returns the local date of a moment, where days start at start_minute after local midnight. */
int clock_working_day(int64_t wall_ms, int start_minute);

/* Formats a moment as RFC 3339 in UTC, with milliseconds. */
void clock_format(int64_t wall_ms, char out[CLOCK_TEXT_SIZE]);

/* Returns the seconds by which the plant's time zone is ahead of UTC at that moment. */
int clock_offset(int64_t wall_ms);

/* Formats a moment as RFC 3339 in the plant's time zone, ending in an offset such as -05:00. */
void clock_format_local(int64_t wall_ms, char out[CLOCK_TEXT_SIZE]);

/* Parses YYYY-MM-DD with an optional time and zone (default UTC). Sets the first and the last
 * millisecond that the text covers, so a date without a time spans its whole day. */
bool clock_parse(const char *text, int64_t *first_ms, int64_t *last_ms);

/* Like clock_parse(), but the default zone is the plant's, and a day starts start_minute after
 * midnight. A time that occurs twice as summer time ends covers both moments and all between. */
bool clock_parse_local(const char *text, int start_minute, int64_t *first_ms, int64_t *last_ms);

#endif
