#include "gs1/ai_value.h"

#include "base/clock.h"
#include "base/mem.h"
#include "base/utf8.h"

/* The part of an AI's value that is being checked, and where to report its errors. */
struct component {
    const struct ai *ai;
    const char *code;
    const char *value;
    char part[AI_VALUE_SIZE];
    size_t length;
    const char *field;
    struct errors *errors;
};

__attribute__((format(printf, 3, 4))) static bool refuse(const struct component *s,
                                                         const char *code, const char *format, ...)
{
    if (!errors_have_room(s->errors))
        return false;
    struct buf cause = {0};
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(&cause, format, arguments);
    va_end(arguments);
    errors_add(s->errors, s->field, code, "(%s) %s \"%.100s\" %s", s->code, s->ai->title, s->value,
               cause.data);
    buf_free(&cause);
    return false;
}

static int number_at(const struct component *s, size_t start, size_t count)
{
    return (int)text_digits_value(s->part + start, count);
}

static bool check_key(const struct component *s)
{
    char expected = text_check_digit(s->part, s->length - 1);
    char given = s->part[s->length - 1];
    return given == expected ||
           refuse(s, "check_digit",
                  "has the check digit %c, but the digits before it give %c; look for a "
                  "mistyped digit",
                  given, expected);
}

static bool check_prefix(const struct component *s)
{
    return strspn(s->part, TEXT_DIGITS) >= 4 ||
           refuse(s, "bad_value", "must start with a GS1 Company Prefix of at least 4 digits");
}

/* Verifies the two check characters that end the part (General Specifications 7.9.5): the sum of
 * the others, weighted by primes from the right, modulo 1021, as two digits of base 32. */
static bool check_pair(const struct component *s)
{
    static const int primes[] = {2,  3,  5,  7,  11, 13, 17, 19, 23, 29, 31, 37,
                                 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83};
    static const char set_32[] = "23456789ABCDEFGHJKLMNPQRSTUVWXYZ";
    if (!check_prefix(s))
        return false;
    size_t count = s->length - 2;
    int sum = 0;
    for (size_t i = 0; i < count && i < COUNT(primes); i++)
        sum += primes[i] * text_index(AI_VALUE_SET_82, s->part[count - 1 - i]);
    sum %= 1021;
    char expected[] = {set_32[sum / 32], set_32[sum % 32], '\0'};
    return !strcmp(s->part + count, expected) ||
           refuse(s, "check_digit", "ends in the check pair %s, but what precedes it gives %s",
                  s->part + count, expected);
}

static bool check_pair_alpha(const struct component *s)
{
    return check_pair(s) &&
           (!text_is_digits(s->part) || refuse(s, "bad_value", "must not be all digits"));
}

static bool check_day(const struct component *s, int first_day)
{
    size_t year_digits = s->length - 4;
    int year = number_at(s, 0, year_digits) + (year_digits == 2 ? 2000 : 0);
    int month = number_at(s, year_digits, 2);
    int day = number_at(s, year_digits + 2, 2);
    int days = clock_days_in_month(year, month);
    if (!days)
        return refuse(s, "bad_date", "has month %02d; the order is year, month, day", month);
    if (day < first_day || day > days)
        return refuse(s, "bad_date", "has day %02d, but month %02d has days 01 to %d", day, month,
                      days);
    return true;
}

static bool check_date(const struct component *s)
{
    return check_day(s, 1);
}

static bool check_date_or_month(const struct component *s)
{
    return check_day(s, 0);
}

static bool check_hour(const struct component *s)
{
    return (number_at(s, 0, 2) < 24 && number_at(s, 2, s->length - 2) < 60) ||
           refuse(s, "bad_time", "has the time %s; hours run to 23 and minutes to 59", s->part);
}

static bool check_sixty(const struct component *s)
{
    return number_at(s, 0, 2) < 60 ||
           refuse(s, "bad_time", "has %s where minutes or seconds run to 59", s->part);
}

static bool check_country(const struct component *s)
{
    return strstr(iso_country_numbers, s->part) ||
           refuse(s, "bad_country", "has %s, which is no ISO 3166 country number (840 is the USA)",
                  s->part);
}

static bool check_country_or_999(const struct component *s)
{
    return !strcmp(s->part, "999") || check_country(s);
}

static bool check_country_letters(const struct component *s)
{
    return strstr(iso_country_letters, s->part) ||
           refuse(s, "bad_country", "is no ISO 3166 two-letter country code, such as US");
}

static bool check_currency(const struct component *s)
{
    return strstr(iso_currency_numbers, s->part) ||
           refuse(s, "bad_currency", "has %s, which is no ISO 4217 currency number (840 is USD)",
                  s->part);
}

/* An amount needs more digits than it has decimals (GS1's change notice GSCN 16-410). */
static bool check_decimals(const struct component *s)
{
    size_t decimals = (size_t)(s->code[3] - '0');
    return decimals < s->length ||
           refuse(s, "bad_decimals",
                  "has %zu decimals, so its amount needs %zu digits or more; add leading zeros",
                  decimals, decimals + 1);
}

static bool check_percent_encoded(const struct component *s)
{
    for (const char *at = strchr(s->part, '%'); at; at = strchr(at + 1, '%'))
        if (text_hex_value(at[1]) < 0 || text_hex_value(at[2]) < 0)
            return refuse(s, "bad_value", "has a %% without two hex digits; write %% as %%25");
    return true;
}

static bool check_latitude(const struct component *s)
{
    return strcmp(s->part, "1800000000") <= 0 ||
           refuse(s, "bad_value", "has a latitude above 1800000000");
}

static bool check_longitude(const struct component *s)
{
    return strcmp(s->part, "3600000000") <= 0 ||
           refuse(s, "bad_value", "has a longitude above 3600000000");
}

static bool check_media_type(const struct component *s)
{
    int type = number_at(s, 0, 2);
    return (type >= 1 && type <= 10) || type >= 80 ||
           refuse(s, "bad_value", "must be 01 to 10 or 80 to 99");
}

static bool check_birth_order(const struct component *s)
{
    const char *p = s->part;
    return (p[0] >= '1' && p[1] == '/' && p[0] <= p[2] && p[2] <= '9') ||
           refuse(s, "bad_value", "must be a place and a total, such as 1/2");
}

static bool check_not_zero(const struct component *s)
{
    return !text_is_all(s->part, "0") || refuse(s, "bad_value", "has a dimension of zero");
}

static bool check_no_leading_zero(const struct component *s)
{
    return s->part[0] != '0' || s->length == 1 ||
           refuse(s, "bad_value", "must not have a leading zero");
}

static bool check_piece_of_total(const struct component *s)
{
    int piece = number_at(s, 0, 2);
    int total = number_at(s, 2, 2);
    return (piece >= 1 && piece <= total) ||
           refuse(s, "bad_value", "names piece %d of %d, which does not exist", piece, total);
}

/* ISO 13616: with its first four characters moved to the end, an IBAN leaves 1 modulo 97. */
static bool check_iban(const struct component *s)
{
    char country[] = {s->part[0], s->part[1], '\0'};
    if (s->length < 11 || !text_is_all(s->part, TEXT_DIGITS TEXT_UPPER) ||
        !strstr(iso_country_letters, country))
        return refuse(s, "bad_value", "is no IBAN: a country code, then digits and capitals");
    int rest = 0;
    for (size_t i = 0; i < s->length; i++) {
        int value = text_index(TEXT_DIGITS TEXT_UPPER, s->part[(i + 4) % s->length]);
        rest = (rest * (value < 10 ? 10 : 100) + value) % 97;
    }
    return rest == 1 || refuse(s, "check_digit", "fails the IBAN check; look for a typing error");
}

#define BASE64_URL TEXT_UPPER TEXT_LOWER TEXT_DIGITS "-_"

/* How each ai_rule is checked: by a function, or by a list of the characters that are allowed. */
static const struct {
    bool (*check)(const struct component *);
    const char *choices;
} rules[] = {
    [RULE_NONE] = {NULL, NULL},
    [RULE_KEY] = {check_key, NULL},
    [RULE_PREFIX] = {check_prefix, NULL},
    [RULE_PAIR] = {check_pair, NULL},
    [RULE_PAIR_ALPHA] = {check_pair_alpha, NULL},
    [RULE_DATE] = {check_date, NULL},
    [RULE_DATE_OR_MONTH] = {check_date_or_month, NULL},
    [RULE_HOUR] = {check_hour, NULL},
    [RULE_SIXTY] = {check_sixty, NULL},
    [RULE_COUNTRY] = {check_country, NULL},
    [RULE_COUNTRY_OR_999] = {check_country_or_999, NULL},
    [RULE_COUNTRY_LETTERS] = {check_country_letters, NULL},
    [RULE_CURRENCY] = {check_currency, NULL},
    [RULE_DECIMALS] = {check_decimals, NULL},
    [RULE_PERCENT_ENCODED] = {check_percent_encoded, NULL},
    [RULE_LATITUDE] = {check_latitude, NULL},
    [RULE_LONGITUDE] = {check_longitude, NULL},
    [RULE_YES_NO] = {NULL, "01"},
    [RULE_HYPHEN] = {NULL, "-"},
    [RULE_IMPORTER] = {NULL, BASE64_URL},
    [RULE_MEDIA_TYPE] = {check_media_type, NULL},
    [RULE_SEX] = {NULL, "0129"},
    [RULE_BIRTH_ORDER] = {check_birth_order, NULL},
    [RULE_ZERO] = {NULL, "0"},
    [RULE_NOT_ZERO] = {check_not_zero, NULL},
    [RULE_NO_LEADING_ZERO] = {check_no_leading_zero, NULL},
    [RULE_WINDING] = {NULL, "019"},
    [RULE_PIECE_OF_TOTAL] = {check_piece_of_total, NULL},
    [RULE_IBAN] = {check_iban, NULL},
};

static bool check_rule(const struct component *s, enum ai_rule rule)
{
    const char *choices = rules[rule].choices;
    if (choices && !text_is_all(s->part, choices))
        return refuse(s, "bad_value", "has %s where only one of \"%s\" may stand", s->part,
                      choices);
    return !rules[rule].check || rules[rule].check(s);
}

static bool refuse_character(const struct component *s, size_t at, const char *allowed)
{
    const char *start = s->value + at;
    const char *end = start;
    uint32_t point = utf8_next(&end);
    if (point <= ' ' || point == 0x7F)
        return refuse(s, "bad_character", "has %s at position %zu; it may hold only %s",
                      point == ' ' ? "a space" : "a control character", at + 1, allowed);
    return refuse(s, "bad_character", "has \"%.*s\" at position %zu; it may hold only %s",
                  (int)(end - start), start, at + 1, allowed);
}

/* Checks that `count` characters of the value, from index `start`, are in the character set. */
static bool check_characters(const struct component *s, char set, size_t start, size_t count)
{
    static const struct {
        const char *characters;
        const char *name;
    } sets[] = {
        {TEXT_DIGITS, "digits"},
        {AI_VALUE_SET_82, "A-Z a-z 0-9 and !\"%&'()*+,-./:;<=>?_"},
        {"#-/" TEXT_DIGITS TEXT_UPPER, "A-Z 0-9 and #-/"},
        {BASE64_URL, "A-Z a-z 0-9 - and _, then up to two = that fill a group of four"},
    };
    int index = text_index("NXYZ", set);
    const char *text = s->value + start;
    size_t good = 0;
    while (good < count &&
           (text_is_digit(text[good]) || strchr(sets[index].characters, text[good])))
        good++;
    /* Base64 (set Z) may end in one or two = that make its length a multiple of 4 (RFC 4648). */
    if (set == 'Z' && good && count - good <= 2 && count % 4 == 0)
        good += strspn(text + good, "=");
    return good >= count || refuse_character(s, start + good, sets[index].name);
}

static bool refuse_length(const struct component *s)
{
    if (!errors_have_room(s->errors))
        return false;
    struct buf allowed = {0};
    size_t total = 0;
    const struct ai_part *end = s->ai->parts + AI_PARTS_MAX;
    for (const struct ai_part *part = s->ai->parts; part < end && part->set; part++) {
        if (part + 1 == end || !part[1].set || part[1].optional) {
            buf_printf(&allowed, "%s%zu", allowed.length ? " or " : "", total + part->min);
            if (part->min != part->max)
                buf_printf(&allowed, " to %zu", total + part->max);
        }
        total += part->max;
    }
    refuse(s, "bad_length", "has %zu characters; it must have %s", strlen(s->value),
           buf_text(&allowed));
    buf_free(&allowed);
    return false;
}

/* Divides the value among the AI's parts, sets their `lengths`, and checks size and characters. */
static bool split(const struct component *s, size_t lengths[AI_PARTS_MAX])
{
    size_t total = strlen(s->value);
    size_t at = 0;
    for (size_t i = 0; i < AI_PARTS_MAX && s->ai->parts[i].set; i++) {
        const struct ai_part *part = &s->ai->parts[i];
        if (at == total && part->optional)
            break;
        lengths[i] = total - at < part->max ? total - at : part->max;
        if (!check_characters(s, part->set, at, lengths[i]))
            return false;
        if (lengths[i] < part->min)
            return refuse_length(s);
        at += lengths[i];
    }
    return at == total || refuse_length(s);
}

bool ai_value_check(const struct ai *ai, const char *code, const char *value, const char *field,
                    struct errors *errors)
{
    struct component s = {.ai = ai, .code = code, .value = value, .field = field, .errors = errors};
    size_t lengths[AI_PARTS_MAX] = {0};
    if (!split(&s, lengths))
        return false;
    for (size_t i = 0; i < AI_PARTS_MAX && lengths[i]; i++) {
        s.length = lengths[i];
        text_copy(s.part, sizeof s.part, value, s.length);
        if (!check_rule(&s, ai->parts[i].rule))
            return false;
        value += s.length;
    }
    return true;
}
