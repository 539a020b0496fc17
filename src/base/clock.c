#include "base/clock.h"

#include <stdio.h>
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

int clock_year(void)
{
    time_t now = time(NULL);
    struct tm parts;
    gmtime_r(&now, &parts);
    return parts.tm_year + 1900;
}

int clock_days_in_month(int year, int month)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (month < 1 || month > 12)
        return 0;
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && leap);
}

void clock_format(int64_t wall_ms, char out[CLOCK_TEXT_SIZE])
{
    time_t seconds = wall_ms / 1000;
    struct tm parts;
    gmtime_r(&seconds, &parts);
    size_t length = strftime(out, CLOCK_TEXT_SIZE, "%Y-%m-%dT%H:%M:%S", &parts);
    snprintf(out + length, CLOCK_TEXT_SIZE - length, ".%03dZ", (int)(wall_ms % 1000));
}

/* Reads one of the separators and then count digits, if that is what follows. */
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
    return !*text;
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
