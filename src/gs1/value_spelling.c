#include "gs1/value_spelling.h"

#include <strings.h>

#include "base/clock.h"
#include "base/mem.h"
#include "base/text.h"
#include "gs1/ai_value.h"

/* Copies the digits, dropping spaces and hyphens. Returns how many, or 0 if other text occurs. */
static size_t take_digits(const char *text, char digits[AI_VALUE_SIZE])
{
    size_t count = 0;
    for (; *text; text++) {
        if (text_is_digit(*text) && count + 1 < AI_VALUE_SIZE)
            digits[count++] = *text;
        else if (!count || (*text != ' ' && *text != '-'))
            return 0;
    }
    digits[count] = '\0';
    return count;
}

static void pad(char *digits, size_t count, size_t wanted)
{
    memmove(digits + wanted - count, digits, count + 1);
    memset(digits, '0', wanted - count);
}

static bool refuse_digits(const char *text, const char *field, struct errors *errors)
{
    return errors_refuse(errors, field, "bad_character", "\"%.40s\" must be digits only%s", text,
                         strpbrk(text, "Ee") && strchr(text, '+')
                             ? "; a spreadsheet has shortened it, so format that column as text"
                             : "");
}

bool spelling_expand_upc_e(char *digits)
{
    /* A UPC-E's sixth data digit (0 to 4 here) selects a pattern for the ten middle digits of the
     * full UPC. In a pattern, 1 to 6 mean that data digit of the UPC-E, and - means a zero. */
    static const char *const patterns[] = {"126----345", "126----345", "126----345", "123-----45",
                                           "1234-----5"};
    if (strlen(digits) != 8 || digits[0] != '0')
        return false;
    const char *pattern = digits[6] < '5' ? patterns[digits[6] - '0'] : "12345----6";
    char full[13] = "0";
    for (size_t i = 0; i < 10; i++)
        full[1 + i] = (char)(pattern[i] == '-' ? '0' : digits[pattern[i] - '0']);
    full[11] = digits[7];
    if (text_check_digit(full, 11) != full[11])
        return false;
    memcpy(digits, full, sizeof full);
    return true;
}

/* Refuses 8 digits that are an invalid GTIN-8 but a valid UPC-E; the error gives the full GTIN. */
static bool check_not_upc_e(const char *digits, const char *field, struct errors *errors)
{
    char full[AI_VALUE_SIZE];
    TEXT_SET(full, digits);
    return text_check_digit(digits, 7) == digits[7] || !spelling_expand_upc_e(full) ||
           errors_refuse(errors, field, "check_digit",
                         "%s is no GTIN-8 but a UPC-E, the short form of the GTIN %s; give that",
                         digits, full);
}

bool spelling_gtin(const char *text, bool was_number, char value[AI_VALUE_SIZE], const char *field,
                   struct errors *errors)
{
    size_t count = take_digits(text, value);
    if (!count)
        return refuse_digits(text, field, errors);
    /* A JSON number may have lost a GTIN-12's two leading zeros. Nine digits are refused, as they
     * are far more often a mistyped GTIN-8. */
    size_t shortest = was_number ? 10 : 12;
    if (count != 8 && (count < shortest || count > 14))
        return errors_refuse(
            errors, field, "bad_length",
            "\"%.40s\" has %zu digits, and a GTIN has 8, 12, 13 or 14; give it as a "
            "string, with its leading zeros and its check digit",
            text, count);
    if (count == 8 && !check_not_upc_e(value, field, errors))
        return false;
    pad(value, count, 14);
    return true;
}

bool spelling_sscc(const char *text, bool was_number, char value[AI_VALUE_SIZE], const char *field,
                   struct errors *errors)
{
    size_t count = take_digits(text, value);
    if (!count)
        return refuse_digits(text, field, errors);
    if (!was_number || count > 18)
        return true;
    if (text_digits_value(value, count) > UINT64_C(1) << 53)
        return errors_refuse(errors, field, "inexact_number",
                             "%s is too long for a JSON number, which may have changed its last "
                             "digits on the way; put it in quotes",
                             value);
    pad(value, count, 18);
    return true;
}

int spelling_full_year(int two_digits, int this_year)
{
    int first = this_year - 49;
    return first + (two_digits - first % 100 + 100) % 100;
}

int spelling_full_date(const char *date, int this_year)
{
    return 10000 * spelling_full_year((int)text_digits_value(date, 2), this_year) +
           (int)text_digits_value(date + 2, 4);
}

/* One token of a written date: a number, or a month's name (`value` is then 1 to 12). */
struct word {
    int value;
    size_t digits; /* how many digits the number was written with; 0 for a month's name */
};

struct date {
    int year;
    int month;
    int day;
};

static int month_by_name(const char *text, size_t length)
{
    static const char *const names[] = {"january",   "february", "march",    "april",
                                        "may",       "june",     "july",     "august",
                                        "september", "october",  "november", "december"};
    for (size_t i = 0; length >= 3 && i < COUNT(names); i++)
        if (!strncasecmp(text, names[i], length))
            return (int)i + 1;
    return 0;
}

/* Whether a word in a date can be ignored: any start of a weekday (so also "th"), st, nd or rd. */
static bool is_filler(const char *text, size_t length)
{
    static const char *const fillers[] = {"monday",   "tuesday", "wednesday", "thursday", "friday",
                                          "saturday", "sunday",  "st",        "nd",       "rd"};
    for (size_t i = 0; i < COUNT(fillers); i++)
        if (!strncasecmp(text, fillers[i], length))
            return true;
    return false;
}

/* Splits a date into *found tokens (0 on failure). Returns the time of day that follows, or "". */
static const char *split_date(const char *text, struct word words[3], size_t *found)
{
    size_t count = 0;
    *found = 0;
    while (*(text += strspn(text, " -/.,"))) {
        size_t digits = strspn(text, TEXT_DIGITS);
        size_t letters = strspn(text, TEXT_LOWER TEXT_UPPER);
        bool has_date = count == 3 || (count == 1 && words[0].digits == 8);
        if (has_date &&
            ((digits && text[digits] == ':') || (*text == 'T' && text_is_digit(text[1]))))
            break;
        int month = month_by_name(text, letters);
        if (month || digits) {
            if (count == 3 || digits > 8)
                return "";
            words[count++] =
                (struct word){month ? month : (int)text_digits_value(text, digits), digits};
        } else if (!letters || !is_filler(text, letters)) {
            return "";
        }
        text += digits + letters;
    }
    *found = count;
    return text;
}

/* Fills *date from the tokens in `order`, such as "dmy" (Y: a 4-digit year). Checks no ranges. */
static bool read_order(const struct word *words, const char *order, int this_year,
                       struct date *date)
{
    *date = (struct date){0};
    for (; *order; order++, words++) {
        bool is_short = words->digits == 1 || words->digits == 2;
        if (*order == 'd' && is_short)
            date->day = words->value;
        else if (*order == 'm' && words->digits <= 2)
            date->month = words->value;
        else if ((*order == 'y' || *order == 'Y') && words->digits == 4)
            date->year = words->value;
        else if (*order == 'y' && words->digits == 2)
            date->year = spelling_full_year(words->value, this_year);
        else
            return false;
    }
    return true;
}

static bool exists(struct date date)
{
    int days = clock_days_in_month(date.year, date.month);
    return days && date.day <= days;
}

/* Tries each order of year, month and day, and returns how many different real dates result (at
 * most 2). With none, readings[0] is the impossible date, such as 30 February, or else all zero. */
static size_t find_readings(const struct word *words, size_t count, int this_year,
                            struct date readings[2])
{
    static const char *const orders[] = {"ymd", "dmy", "mdy", "Ym", "mY"};
    size_t found = 0;
    for (size_t i = 0; i < COUNT(orders) && found < 2; i++) {
        struct date date;
        if (strlen(orders[i]) != count || !read_order(words, orders[i], this_year, &date))
            continue;
        if (!found && (exists(date) || !readings[0].year))
            readings[0] = date;
        if (exists(date) && (!found || memcmp(&date, readings, sizeof date) != 0))
            readings[found++] = date;
    }
    return found;
}

static size_t read_dates(const char *text, int this_year, struct date dates[2])
{
    struct word words[3];
    size_t count;
    split_date(text, words, &count);
    if (count == 1 && words[0].digits == 8) {
        int packed = words[0].value;
        words[0] = (struct word){packed / 10000, 4};
        words[1] = (struct word){packed / 100 % 100, 2};
        words[2] = (struct word){packed % 100, 2};
        count = 3;
    }
    return find_readings(words, count, this_year, dates);
}

bool spelling_has_date_shape(const char *text, int this_year)
{
    struct date dates[2] = {0};
    return (strlen(text) == 6 && text_is_digits(text)) || read_dates(text, this_year, dates) ||
           clock_days_in_month(dates[0].year, dates[0].month);
}

bool spelling_date(const char *text, int this_year, char value[AI_VALUE_SIZE], const char *field,
                   struct errors *errors)
{
    if (strlen(text) == 6 && text_is_digits(text))
        return text_copy(value, AI_VALUE_SIZE, text, 6);
    struct date dates[2] = {0};
    size_t readings = read_dates(text, this_year, dates);
    if (readings == 2)
        return errors_refuse(
            errors, field, "ambiguous",
            "\"%.40s\" is ambiguous: it could be %d-%02d-%02d or %d-%02d-%02d; write "
            "it as YYYY-MM-DD",
            text, dates[0].year, dates[0].month, dates[0].day, dates[1].year, dates[1].month,
            dates[1].day);
    int days = clock_days_in_month(dates[0].year, dates[0].month);
    if (!readings && days)
        return errors_refuse(errors, field, "bad_date",
                             "\"%.40s\" does not exist: month %d of %d has %d days", text,
                             dates[0].month, dates[0].year, days);
    if (!readings)
        return errors_refuse(errors, field, "bad_date",
                             "\"%.40s\" is not a date; write it as YYYY-MM-DD", text);
    if (spelling_full_year(dates[0].year % 100, this_year) != dates[0].year)
        return errors_refuse(errors, field, "out_of_range",
                             "\"%.40s\" is outside %d to %d, the years that a barcode's two digits "
                             "stand for today",
                             text, this_year - 49, this_year + 50);
    int packed = dates[0].year % 100 * 10000 + dates[0].month * 100 + dates[0].day;
    text_put_digits(value, 6, (uint64_t)packed);
    return true;
}

/* Parses a time zone (Z, UTC, GMT, +02:00, GMT+02:00) into the minutes that it is ahead of UTC. */
static bool read_offset(const char *text, int *minutes)
{
    bool is_named = text_index("Zz", *text) >= 0 || text_starts_any_case(text, "utc") ||
                    text_starts_any_case(text, "gmt");
    text += strspn(text, TEXT_UPPER TEXT_LOWER " ");
    *minutes = 0;
    if (text_index("+-", *text) < 0 || strspn(text + 1, TEXT_DIGITS) < 2)
        return is_named;
    const char *rest = text + 3 + (text[3] == ':');
    *minutes = 60 * (int)text_digits_value(text + 1, 2) +
               (strspn(rest, TEXT_DIGITS) >= 2 ? (int)text_digits_value(rest, 2) : 0);
    *minutes *= *text == '-' ? -1 : 1;
    return true;
}

bool spelling_utc_minutes(const char *text, int *minutes)
{
    struct word words[3];
    const char *time = split_date(text, words, &(size_t){0});
    time += *time == 'T';
    size_t digits = strspn(time, TEXT_DIGITS);
    size_t hour_digits = digits < 2 ? digits : 2;
    const char *rest = time + hour_digits + (time[hour_digits] == ':');
    if (!digits || strspn(rest, TEXT_DIGITS) < 2)
        return false;
    int hour = (int)text_digits_value(time, hour_digits);
    int minute = (int)text_digits_value(rest, 2);
    rest += strspn(rest, TEXT_DIGITS ":., ");
    if (text_starts_any_case(rest, "am") || text_starts_any_case(rest, "pm")) {
        hour = hour % 12 + (text_starts_any_case(rest, "pm") ? 12 : 0);
        rest += 2 + strspn(rest + 2, " ");
    }
    int offset;
    if (!read_offset(rest, &offset))
        return false;
    *minutes = 60 * hour + minute - offset;
    return true;
}

/* A decimal number as a string of digits, without its decimal mark or thousands separators. */
struct decimal {
    char digits[64];
    size_t whole; /* how many of the digits come before the decimal mark */
};

/* Whether the text is digits with a thousands separator, as in 1,234. */
static bool is_grouped(const char *text, size_t length, char separator)
{
    if (length < 5 || length % 4 == 0 || text[0] == '0')
        return false;
    for (size_t i = 0; i < length; i++)
        if ((length - i) % 4 == 0 ? text[i] != separator : !text_is_digit(text[i]))
            return false;
    return true;
}

/* Parses a decimal number, taking its last point or comma as the decimal mark. */
static bool read_decimal(const char *text, size_t length, struct decimal *decimal)
{
    size_t point = length;
    for (size_t i = 0; i < length; i++)
        if (text[i] == '.' || text[i] == ',')
            point = i;
    size_t plain = strspn(text, TEXT_DIGITS);
    if (plain < point && (text[plain] == text[point] || !is_grouped(text, point, text[plain])))
        return false;
    size_t count = 0;
    decimal->whole = 0;
    for (size_t i = 0; i < length; i++) {
        if (count + 1 == sizeof decimal->digits || (i > point && !text_is_digit(text[i])))
            return false;
        if (text_is_digit(text[i]))
            decimal->digits[count++] = text[i];
        if (i < point)
            decimal->whole = count;
    }
    decimal->digits[count] = '\0';
    return count > 0;
}

/* Returns the number times 10^decimals, rounded half up. Any result over 999999 means overflow. */
static uint64_t scale(const struct decimal *decimal, size_t decimals)
{
    size_t count = strlen(decimal->digits);
    size_t kept = decimal->whole + decimals;
    uint64_t value = 0;
    for (size_t i = 0; i < kept && value <= 999999; i++)
        value = value * 10 + (i < count ? (uint64_t)(decimal->digits[i] - '0') : 0);
    return value + (kept < count && decimal->digits[kept] >= '5');
}

/* Parses the number at the start of the text. Returns what follows it, or NULL if there is none. */
static const char *take_number(const char *text, struct decimal *decimal, bool *is_ambiguous)
{
    /* A weighing scale may send spaces between the plus sign and the digits. */
    const char *number = text[0] == '+' ? text + 1 + strspn(text + 1, " ") : text;
    size_t length = strspn(number, TEXT_DIGITS ".,' ");
    const char *suffix = number + length;
    while (length && number[length - 1] == ' ')
        length--;
    *is_ambiguous = length <= 7 && is_grouped(number, length, ',');
    return read_decimal(number, length, decimal) ? suffix : NULL;
}

static bool refuse_comma(const char *text, const char *field, struct errors *errors)
{
    return errors_refuse(errors, field, "ambiguous",
                         "\"%.40s\" is ambiguous: the comma could mark decimals or thousands; "
                         "write decimals with a point, and thousands with nothing",
                         text);
}

bool spelling_amount(const char *text, struct spelling_amount *amount, const char *field,
                     struct errors *errors)
{
    struct decimal decimal = {0};
    bool is_ambiguous;
    *amount = (struct spelling_amount){.unit = take_number(text, &decimal, &is_ambiguous)};
    if (!amount->unit)
        return errors_refuse(errors, field, "bad_weight", "\"%.40s\" is %s; write it like 12.50",
                             text, text[0] == '-' ? "below zero" : "not a weight");
    if (is_ambiguous)
        return refuse_comma(text, field, errors);
    if (decimal.whole > strspn(decimal.digits, "0") + 5)
        return errors_refuse(errors, field, "out_of_range",
                             "\"%.40s\" has more than 5 digits before its point", text);
    size_t count = strlen(decimal.digits);
    for (size_t i = 0; i < decimal.whole + 6; i++)
        amount->millionths =
            amount->millionths * 10 + (i < count ? (uint64_t)(decimal.digits[i] - '0') : 0);
    amount->decimals = (int)(count - decimal.whole);
    amount->least_decimals = amount->decimals;
    while (amount->least_decimals && decimal.digits[--count] == '0')
        amount->least_decimals--;
    return true;
}

bool spelling_weight(const char *text, const char *unit, int *decimals, char value[AI_VALUE_SIZE],
                     const char *field, struct errors *errors)
{
    struct decimal decimal = {0};
    bool is_ambiguous;
    const char *suffix = take_number(text, &decimal, &is_ambiguous);
    if (!suffix || (*suffix && !(text_starts_any_case(suffix, unit) &&
                                 (!suffix[2] || !strcasecmp(suffix + 2, "s")))))
        return errors_refuse(errors, field, "bad_weight",
                             "\"%.40s\" is not a weight in %s; write it like 12.50", text, unit);
    if (is_ambiguous)
        return refuse_comma(text, field, errors);
    size_t places = *decimals >= 0 ? (size_t)*decimals : strlen(decimal.digits) - decimal.whole;
    /* Drop trailing zero decimals until the weight fits six digits; its value stays the same. */
    while (*decimals < 0 && places && decimal.digits[decimal.whole + places - 1] == '0' &&
           (places > 5 || scale(&decimal, places) > 999999))
        places--;
    uint64_t scaled = scale(&decimal, places);
    if (places > 5 || scaled > 999999)
        return errors_refuse(
            errors, field, "out_of_range",
            "\"%.40s\" with %zu decimals does not fit a barcode's 6 digits, of which "
            "5 may be decimals; set weight_decimals lower, to round it",
            text, places);
    *decimals = (int)places;
    text_put_digits(value, 6, scaled);
    return true;
}
