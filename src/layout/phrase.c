#include "layout/phrase.h"

#include <sys/param.h>

#include "base/clock.h"
#include "base/mem.h"
#include "base/text.h"
#include "gs1/spelling.h"

/* Of "USE BY or EXPIRY", the first. */
void phrase_title(const struct gs1_element *element, struct buf *out)
{
    const char *title = element->ai->title;
    const char *other = strstr(title, " or ");
    buf_add(out, title, other ? (size_t)(other - title) : strlen(title));
}

/* The length of the run of one letter that starts here, or else of the text up to a letter. */
static size_t token_length(const char *format)
{
    const char *end = format;
    while (*end &&
           (text_is_letter(*format) ? (*end | ' ') == (*format | ' ') : !text_is_letter(*end)))
        end++;
    return (size_t)(end - format);
}

bool phrase_is_date_format(const char *format)
{
    static const char *const fields[] = {"YY YYYY", "MM MMM", "DD"};
    int counts[COUNT(fields)] = {0};
    for (; *format; format += token_length(format)) {
        char token[PHRASE_FORMAT_SIZE];
        text_copy(token, sizeof token, format, token_length(format));
        size_t field = 0;
        while (field < COUNT(fields) && text_word_index(fields[field], token) < 0)
            field++;
        if (field < COUNT(fields) ? counts[field]++ : text_is_letter(*token))
            return false;
    }
    return counts[1];
}

static void write_token(const char *date, const char *token, size_t length, struct buf *out)
{
    static const char months[] = "JanFebMarAprMayJunJulAugSepOctNovDec";
    int letter = *token | ' ';
    if (!text_is_letter(*token))
        buf_add(out, token, length);
    else if (length == 4)
        buf_add_number(out, spelling_full_year((int)text_digits_value(date, 2), clock_year()));
    else if (length == 3)
        buf_add(out, months + 3 * (text_digits_value(date + 2, 2) - 1), 3);
    else
        buf_add(out, date + (letter == 'y' ? 0 : letter == 'm' ? 2 : 4), 2);
}

void phrase_date(const struct gs1_element *date, const char *format, struct buf *out)
{
    bool has_day = strncmp(date->value + 4, "00", 2) != 0;
    size_t before_separator = out->length;
    for (const char *at = *format ? format : "YYYY-MM-DD"; *at;) {
        size_t length = token_length(at);
        if (has_day || (*at | ' ') != 'd') {
            write_token(date->value, at, length, out);
            before_separator = text_is_letter(*at) ? out->length : before_separator;
        } else if (at[length]) {
            length += strcspn(at + length, TEXT_UPPER TEXT_LOWER);
        } else {
            buf_truncate(out, before_separator);
        }
        at += length;
    }
}

static uint64_t power_of_ten(int exponent)
{
    uint64_t power = 1;
    while (exponent--)
        power *= 10;
    return power;
}

static void write_decimal(uint64_t steps, int decimals, struct buf *out)
{
    buf_add_number(out, (int64_t)(steps / power_of_ten(decimals)));
    if (!decimals)
        return;
    buf_add_char(out, '.');
    text_put_digits(buf_extend(out, (size_t)decimals), (size_t)decimals,
                    steps % power_of_ten(decimals));
}

/* With no unit, and the decimals that its AI gives. A currency's code may stand before it. */
static void write_measure(const struct gs1_element *measure, struct buf *out)
{
    size_t start = measure->ai->parts[0].rule == RULE_CURRENCY ? 3 : 0;
    const char *digits = measure->value + start;
    write_decimal(text_digits_value(digits, strlen(digits)), measure->code[3] - '0', out);
    if (start)
        buf_printf(out, " (%.3s)", measure->value);
}

static bool is_in_kilograms(const struct gs1_element *weight)
{
    return weight->code[1] == '1' || weight->code[1] == '3';
}

void phrase_weight(const struct gs1_element *weight, struct buf *out)
{
    write_measure(weight, out);
    buf_add_text(out, is_in_kilograms(weight) ? " kg" : " lb");
}

void phrase_converted_weight(const struct gs1_element *weight, struct buf *out)
{
    /* Both in 1e-8 kg. */
    const uint64_t pound = 45359237;
    const uint64_t kilogram = 100000000;
    int given = weight->code[3] - '0';
    int decimals = MAX(2, given);
    uint64_t from = is_in_kilograms(weight) ? kilogram : pound;
    uint64_t to = is_in_kilograms(weight) ? pound : kilogram;
    uint64_t mass = text_digits_value(weight->value, 6) * power_of_ten(decimals - given) * from;
    write_decimal((mass + to / 2) / to, decimals, out);
    buf_add_text(out, is_in_kilograms(weight) ? " lb" : " kg");
}

void phrase_element(const struct gs1_element *element, const char *date_format, struct buf *out)
{
    enum ai_rule rule = element->ai->parts[0].rule;
    bool is_date = (rule == RULE_DATE || rule == RULE_DATE_OR_MONTH) && strlen(element->value) == 6;
    phrase_title(element, out);
    buf_add_char(out, ' ');
    if (is_date)
        phrase_date(element, date_format, out);
    else if (element->code[0] == '3' && strlen(element->code) == 4)
        write_measure(element, out);
    else
        buf_add_text(out, element->value);
}
