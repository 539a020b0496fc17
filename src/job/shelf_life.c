#include "job/shelf_life.h"

#include <time.h>

#include "base/clock.h"
#include "base/mem.h"
#include "base/text.h"
#include "gs1/scan_separators.h"

enum {
    COUNT_DIGITS_MAX = 4
};

static bool read_count(const char *text, struct shelf_life_span *span)
{
    static const struct {
        const char *words;
        int months;
        int days;
    } units[] = {
        {"d day days day(s)", 0, 1},
        {"w wk wks week weeks week(s)", 0, 7},
        {"mo mos month months month(s)", 1, 0},
        {"y yr yrs year years year(s)", 12, 0},
    };
    int sign = *text == '-' ? -1 : 1;
    text += text_index("+-", *text) >= 0;
    text += strspn(text, " ");
    size_t digits = strspn(text, TEXT_DIGITS);
    const char *word = text + digits + strspn(text + digits, " \u00A0");
    /* A number followed by - . or / is the start of a date, not a count of days. */
    if (!digits || digits > COUNT_DIGITS_MAX || strchr("-./", *word))
        return false;
    for (size_t i = 0; i < COUNT(units); i++) {
        if (text_word_index(units[i].words, word) < 0)
            continue;
        int count = sign * (int)text_digits_value(text, digits);
        span->months = count * units[i].months;
        span->days = count * units[i].days;
        return true;
    }
    return false;
}

bool shelf_life_read_span(const char *text, struct shelf_life_span *span)
{
    *span = (struct shelf_life_span){0};
    if (text_is_digit(*text) || text_index("+-", *text) >= 0)
        return read_count(text, span);
    int place = text_word_index("yesterday today tomorrow", text);
    span->is_from_today = true;
    span->days = place - 1;
    if (place >= 0 || !text_starts_any_case(text, "today"))
        return place >= 0;
    text += strlen("today");
    return read_count(text + strspn(text, " "), span);
}

int shelf_life_add(int day, const struct shelf_life_span *span)
{
    /* Go back at most 100 years: no barcode holds such a date, and years must stay positive. */
    int months = span->months < -1200 ? -1200 : span->months;
    return clock_add_days(clock_add_months(day, months), span->days);
}

bool shelf_life_is_pattern(const char *lot)
{
    return strchr(lot, '{') && !separators_find(lot);
}

/* Appends the digits of `day` for a placeholder such as "yy" to `lot`. False if it is unknown. */
static bool write_date_part(const char *name, int day, struct buf *lot)
{
    static const struct {
        const char *name;
        size_t start; /* the offset in `all` below; the name's length is the number of digits */
    } parts[] = {{"yyyy", 0}, {"yy", 2},  {"y", 3},   {"mm", 4},
                 {"dd", 6},   {"jjj", 8}, {"ww", 11}, {"gg", 15}};
    for (size_t i = 0; i < COUNT(parts); i++) {
        if (strcmp(parts[i].name, name) != 0)
            continue;
        time_t midnight = clock_midnight_ms(day) / 1000;
        struct tm calendar;
        char all[32] = "";
        strftime(all, sizeof all, "%Y%m%d%j%V%G", gmtime_r(&midnight, &calendar));
        buf_add(lot, all + parts[i].start, strlen(name));
        return true;
    }
    return false;
}

static bool write_meta(const char *field, const struct job_texts *meta, const char *stand_in,
                       struct buf *lot, struct errors *errors)
{
    const char *value = job_text(meta, field + strlen("meta."));
    if (!*value && !stand_in)
        return errors_refuse(errors, field, "required",
                             "the lot holds {%s}, so the job must give it", field);
    buf_add_text(lot, *value ? value : stand_in);
    return true;
}

bool shelf_life_write_lot(const char *pattern, int day, const struct job_texts *meta,
                          const char *stand_in, struct buf *lot, struct errors *errors)
{
    const char *at = pattern;
    for (const char *open; (open = strchr(at, '{'));) {
        buf_add(lot, at, (size_t)(open - at));
        size_t length = strcspn(open + 1, "}");
        char room[JOB_NAME_SIZE + 8];
        bool is_closed = text_copy(room, sizeof room, open + 1, length) && open[1 + length];
        const char *name = text_lower(text_trim(room));
        bool is_meta = text_starts_any_case(name, "meta.") && name[strlen("meta.")];
        if (!is_closed || !(is_meta || write_date_part(name, day, lot)))
            return errors_refuse(errors, "lot", "bad_pattern",
                                 "\"%.*s\" is no placeholder; a lot may hold {yyyy}, {yy}, {y}, "
                                 "{mm}, {dd}, {jjj}, {ww}, {gg} and {meta.NAME}",
                                 (int)(length < 40 ? length + 2 : 40), open);
        if (is_meta && !write_meta(name, meta, stand_in, lot, errors))
            return false;
        at = open + length + 2;
    }
    buf_add_text(lot, at);
    return true;
}
