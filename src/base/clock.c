#include "base/clock.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>
#include <time.h>

#include "base/text.h"

static int64_t read_us(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

int64_t clock_wall_ms(void)
{
    return read_us(CLOCK_REALTIME) / 1000;
}

int64_t clock_steady_us(void)
{
    return read_us(CLOCK_MONOTONIC);
}

int64_t clock_steady_ms(void)
{
    return clock_steady_us() / 1000;
}

int64_t clock_uptime_ms(void)
{
    return read_us(CLOCK_BOOTTIME) / 1000;
}

int clock_year(void)
{
    time_t now = time(NULL);
    struct tm parts;
    return gmtime_r(&now, &parts)->tm_year + 1900;
}

int clock_days_in_month(int year, int month)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (month < 1 || month > 12)
        return 0;
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && leap);
}

enum {
    ZONE_SIZE = 256
};

bool clock_has_zone(const char *name)
{
    const char *folder = getenv("TZDIR");
    char path[2 * ZONE_SIZE];
    snprintf(path, sizeof path, "%s/%s", folder ? folder : "/usr/share/zoneinfo", name);
    FILE *file =
        text_is_all(name, TEXT_UPPER TEXT_LOWER TEXT_DIGITS "/_+-") ? fopen(path, "re") : NULL;
    if (!file)
        return false;
    char magic[4];
    bool is_zone = fread(magic, sizeof magic, 1, file) == 1 && !memcmp(magic, "TZif", sizeof magic);
    fclose(file);
    return is_zone;
}

/* The TZ variable is changed in place, since setenv() is not safe while other threads run. */
void clock_set_zone(const char *name)
{
    static char variable[ZONE_SIZE];
    static char system_zone[ZONE_SIZE - sizeof "TZ="];
    if (!variable[0]) {
        const char *given = getenv("TZ");
        TEXT_SET(system_zone, given ? given : ":/etc/localtime");
        TEXT_SET(variable, "TZ=");
        putenv(variable);
    }
    const char *zone = name ? name : system_zone;
    text_copy(variable + strlen("TZ="), sizeof system_zone, zone, strlen(zone));
    tzset();
}

static int date_of(const struct tm *parts)
{
    return (parts->tm_year + 1900) * 10000 + (parts->tm_mon + 1) * 100 + parts->tm_mday;
}

int clock_local_date(int64_t wall_ms)
{
    time_t seconds = wall_ms / 1000;
    struct tm parts;
    localtime_r(&seconds, &parts);
    return date_of(&parts);
}

/* Converts YYYYMMDD to days since 1970. Years count from March, so that a leap day comes last. */
static int day_number(int date)
{
    int month = (date / 100 % 100 + 9) % 12;
    int year = date / 10000 - (month >= 10);
    return 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + date % 100 -
           719469;
}

int64_t clock_midnight_ms(int date)
{
    return (int64_t)day_number(date) * CLOCK_DAY_MS;
}

int clock_days_between(int from, int to)
{
    return day_number(to) - day_number(from);
}

int clock_add_days(int date, int days)
{
    time_t seconds = (time_t)(day_number(date) + days) * (CLOCK_DAY_MS / 1000);
    struct tm parts;
    gmtime_r(&seconds, &parts);
    return date_of(&parts);
}

int clock_add_months(int date, int months)
{
    int count = date / 10000 * 12 + date / 100 % 100 - 1 + months;
    int year = count / 12;
    int month = count % 12 + 1;
    return year * 10000 + month * 100 + MIN(date % 100, clock_days_in_month(year, month));
}

/* Whether it is the hour that repeats when summer time ends, and `minute` (since midnight) falls in
 * it. The clock has then shown that minute already, and the working day must not start twice. */
static bool has_shown_before(time_t now, const struct tm *local, int minute)
{
    time_t earlier = now - 60L * 60;
    struct tm parts;
    return minute / 60 == local->tm_hour &&
           localtime_r(&earlier, &parts)->tm_gmtoff > local->tm_gmtoff;
}

int clock_working_day(int64_t wall_ms, int start_minute)
{
    time_t seconds = wall_ms / 1000;
    struct tm parts;
    localtime_r(&seconds, &parts);
    bool has_started = 60 * parts.tm_hour + parts.tm_min >= start_minute ||
                       has_shown_before(seconds, &parts, start_minute);
    return has_started ? date_of(&parts) : clock_add_days(date_of(&parts), -1);
}

void clock_format(int64_t wall_ms, char out[CLOCK_TEXT_SIZE])
{
    time_t seconds = wall_ms / 1000;
    struct tm parts;
    gmtime_r(&seconds, &parts);
    size_t length = strftime(out, CLOCK_TEXT_SIZE, "%Y-%m-%dT%H:%M:%S", &parts);
    snprintf(out + length, CLOCK_TEXT_SIZE - length, ".%03dZ", (int)(wall_ms % 1000));
}

int clock_offset(int64_t wall_ms)
{
    time_t seconds = wall_ms / 1000;
    struct tm parts;
    return (int)localtime_r(&seconds, &parts)->tm_gmtoff;
}

/* Writes `value` in `digits` digits, then the character `follower`. Returns the end of the text. */
static char *put_part(char *out, size_t digits, int value, char follower)
{
    text_put_digits(out, digits, (uint64_t)value);
    out[digits] = follower;
    return out + digits + 1;
}

/* Formats without printf(), which would add 6% to the instructions of a CSV export. */
void clock_format_local(int64_t wall_ms, char out[CLOCK_TEXT_SIZE])
{
    time_t seconds = wall_ms / 1000;
    struct tm parts;
    localtime_r(&seconds, &parts);
    int minutes = abs((int)parts.tm_gmtoff) / 60;
    out = put_part(out, 4, parts.tm_year + 1900, '-');
    out = put_part(out, 2, parts.tm_mon + 1, '-');
    out = put_part(out, 2, parts.tm_mday, 'T');
    out = put_part(out, 2, parts.tm_hour, ':');
    out = put_part(out, 2, parts.tm_min, ':');
    out = put_part(out, 2, parts.tm_sec, '.');
    out = put_part(out, 3, (int)(wall_ms % 1000), parts.tm_gmtoff < 0 ? '-' : '+');
    out = put_part(out, 2, minutes / 60, ':');
    put_part(out, 2, minutes % 60, '\0');
}

/* If *text starts with one of `separators` and `count` digits, parses them and advances *text. */
static bool read_part(const char **text, const char *separators, size_t count, int *out)
{
    if (text_index(separators, **text) < 0 || strspn(*text + 1, TEXT_DIGITS) < count)
        return false;
    *out = (int)text_digits_value(*text + 1, count);
    *text += 1 + count;
    return true;
}

static bool read_zone(const char *text, int64_t *offset_ms)
{
    *offset_ms = 0;
    if (!*text || !strcmp(text, "Z"))
        return true;
    int sign = *text == '-' ? -1 : 1;
    int hours;
    int minutes;
    /* A plus sign that was not escaped in a URL arrives as a space. */
    if (!read_part(&text, "+- ", 2, &hours) || !read_part(&text, ":", 2, &minutes))
        return false;
    *offset_ms = (int64_t)sign * (hours * 60 + minutes) * 60000;
    return !*text && hours < 24 && minutes < 60;
}

bool clock_parse(const char *text, int64_t *first_ms, int64_t *last_ms)
{
    struct tm parts = {0};
    if (strspn(text, TEXT_DIGITS) != 4)
        return false;
    int year = (int)text_digits_value(text, 4);
    int month;
    text += 4;
    if (!read_part(&text, "-", 2, &month) || !read_part(&text, "-", 2, &parts.tm_mday))
        return false;
    int64_t span = CLOCK_DAY_MS;
    int milliseconds = 0;
    if (read_part(&text, "T ", 2, &parts.tm_hour)) {
        if (!read_part(&text, ":", 2, &parts.tm_min))
            return false;
        span = read_part(&text, ":", 2, &parts.tm_sec) ? 1000 : 60000;
        if (read_part(&text, ".", 3, &milliseconds))
            span = 1;
        text += span == 1 ? strspn(text, TEXT_DIGITS) : 0;
    }
    int64_t offset;
    if (!read_zone(text, &offset) || parts.tm_mday < 1 ||
        parts.tm_mday > clock_days_in_month(year, month) || parts.tm_hour > 23 ||
        parts.tm_min > 59 || parts.tm_sec > 59)
        return false;
    parts.tm_year = year - 1900;
    parts.tm_mon = month - 1;
    *first_ms = (int64_t)timegm(&parts) * 1000 + milliseconds - offset;
    *last_ms = *first_ms + span - 1;
    return true;
}

/* Converts a local clock time (in ms since 1970, as if the zone were UTC) to real Unix time in ms.
 * For a time that occurs twice as summer time ends, is_latest picks the later one. */
static int64_t find_moment(int64_t shown_ms, bool is_latest)
{
    int64_t before = shown_ms - 1000L * clock_offset(shown_ms - CLOCK_DAY_MS);
    int64_t after = shown_ms - 1000L * clock_offset(shown_ms + CLOCK_DAY_MS);
    bool fits_before = before + 1000L * clock_offset(before) == shown_ms;
    bool fits_after = after + 1000L * clock_offset(after) == shown_ms;
    return fits_after && (is_latest || !fits_before) ? after : before;
}

bool clock_parse_local(const char *text, int start_minute, int64_t *first_ms, int64_t *last_ms)
{
    if (!clock_parse(text, first_ms, last_ms))
        return false;
    const char *time = text + strlen("YYYY-MM-DD");
    if (!*time) {
        int64_t start = *first_ms + 60000L * start_minute;
        *first_ms = find_moment(start, false);
        *last_ms = find_moment(start + CLOCK_DAY_MS, false) - 1;
    } else if (strchr("T ", *time) && !strpbrk(time + 1, "Z+- ")) {
        *first_ms = find_moment(*first_ms, false);
        *last_ms = find_moment(*last_ms, true);
    }
    return true;
}
