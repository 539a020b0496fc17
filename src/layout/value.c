#include "layout/value.h"

#include <sys/param.h>

#include "base/clock.h"
#include "base/mem.h"
#include "base/text.h"
#include "gs1/value_spelling.h"

/* Writes the AI's data title. Of a double title such as "USE BY or EXPIRY", writes the first. */
static void format_title(const struct gs1_element *element, struct buf *out)
{
    const char *title = element->ai->title;
    const char *other = strstr(title, " or ");
    buf_add(out, title, other ? (size_t)(other - title) : strlen(title));
}

/* Returns the length of a date format's next token: a run of one letter, or of separators. */
static size_t token_length(const char *format)
{
    const char *end = format;
    while (*end &&
           (text_is_letter(*format) ? (*end | ' ') == (*format | ' ') : !text_is_letter(*end)))
        end++;
    return (size_t)(end - format);
}

bool value_is_date_format(const char *format)
{
    static const char *const fields[] = {"YY YYYY", "MM MMM", "DD"};
    int counts[COUNT(fields)] = {0};
    for (; *format; format += token_length(format)) {
        char token[VALUE_FORMAT_SIZE];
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

/* Writes a date in that format; "" means YYYY-MM-DD. Day 00 is left out, with its separator. */
static void format_date(const struct gs1_element *date, const char *format, struct buf *out)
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

/* Writes a measure or amount with the decimals that its AI gives, and any currency code. */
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

/* Writes a net or gross weight with its unit, such as "42.35 lb". */
static void format_weight(const struct gs1_element *weight, struct buf *out)
{
    write_measure(weight, out);
    buf_add_text(out, is_in_kilograms(weight) ? " kg" : " lb");
}

/* Writes a weight in kg as lb, or one in lb as kg, rounded to at least two decimals. */
static void format_converted_weight(const struct gs1_element *weight, struct buf *out)
{
    /* A pound and a kilogram, in units of 1e-8 kg. */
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

/* Writes any element for people to read: its title, then its value. */
static void format_element(const struct gs1_element *element, const char *date_format,
                           struct buf *out)
{
    enum ai_rule rule = element->ai->parts[0].rule;
    bool is_date = (rule == RULE_DATE || rule == RULE_DATE_OR_MONTH) && strlen(element->value) == 6;
    format_title(element, out);
    buf_add_char(out, ' ');
    if (is_date)
        format_date(element, date_format, out);
    else if (element->code[0] == '3' && strlen(element->code) == 4)
        write_measure(element, out);
    else
        buf_add_text(out, element->value);
}

enum {
    SEQUENCE_GROWTH = 2,
    SERIAL_MAX = 20,
    COUNTER_ROOM = 8, /* 8 letters are as wide in a barcode as any issued serial (11 digits) */
    ESCAPE_ROOM = 18, /* extra characters for a Sequence of 6, each escaped as %XX in a link */
};

/* The arguments of a value kind's write callback. */
struct writer_input {
    const struct value *value;
    const struct value_source *source;
    const struct gs1_element *element; /* what value->kind->pick() returned; or NULL */
};

typedef const struct gs1_element *picker(const struct gs1_data *, const char *argument);

struct value_kind {
    const char *name; /* a name that ends in a dot takes an argument, as in ai.400 */
    picker *pick;     /* finds the barcode element to print; NULL for a kind that needs none */
    void (*write)(const struct writer_input *, struct buf *);
    const char *argument;
};

/* Returns the element of the first AI in `codes`, such as "01 02" or "310n", that `data` has. */
static const struct gs1_element *pick_first(const struct gs1_data *data, const char *codes)
{
    const struct gs1_element *found = NULL;
    while (!found && *codes) {
        char code[AI_CODE_SIZE] = "";
        for (char *end = code; *codes > ' ';)
            *end++ = *codes++;
        codes += *codes == ' ';
        found = gs1_find(data, code);
    }
    return found;
}

static const struct gs1_element *pick_net_weight(const struct gs1_data *data, const char *unused)
{
    (void)unused;
    return gs1_net_weight(data);
}

static const struct gs1_element *pick_date(const struct gs1_data *data, const char *which)
{
    const struct gs1_element *first = gs1_main_date(data);
    return first && !strcmp(which, "second") ? gs1_next_date(data, first) : first;
}

/* Returns the element that gives the same weight in the other of kg and lb, or NULL. */
static const struct gs1_element *find_twin(const struct gs1_data *data,
                                           const struct gs1_element *weight)
{
    static const char *const twins[] = {"320n", "310n", "340n", "330n"};
    return gs1_find(data, twins[weight->code[1] - '1']);
}

static void write_plain(const struct writer_input *input, struct buf *out)
{
    buf_add_text(out, input->element->value);
}

static void write_title(const struct writer_input *input, struct buf *out)
{
    format_title(input->element, out);
}

static void write_date(const struct writer_input *input, struct buf *out)
{
    format_date(input->element, input->value->date_format, out);
}

static void write_short_date(const struct writer_input *input, struct buf *out)
{
    format_date(input->element, "MMMDD", out);
}

static void write_weight(const struct writer_input *input, struct buf *out)
{
    format_weight(input->element, out);
}

static void write_weights(const struct writer_input *input, struct buf *out)
{
    const struct gs1_element *twin = find_twin(input->source->data, input->element);
    format_weight(input->element, out);
    if (!twin)
        return;
    buf_add_char(out, '\n');
    format_weight(twin, out);
}

/* Writes the weight for weight_kg or weight_lb, converting it if the barcode has the other unit. */
static void write_weight_in_unit(const struct writer_input *input, struct buf *out)
{
    if (input->element->code[1] == input->value->argument[1])
        format_weight(input->element, out);
    else
        format_converted_weight(input->element, out);
}

static void write_text(const struct writer_input *input, struct buf *out)
{
    buf_add_text(out, job_text(&input->source->job->texts, input->value->argument));
}

static void write_sku(const struct writer_input *input, struct buf *out)
{
    buf_add_text(out, input->source->job->sku);
}

static void write_identity(const struct writer_input *input, struct buf *out)
{
    bool is_serial = !strcmp(input->value->argument, "21");
    buf_add_text(out, is_serial ? input->source->serial : input->source->sequence);
}

static void write_epc(const struct writer_input *input, struct buf *out)
{
    char hex[BITS_HEX_SIZE];
    bits_to_hex(input->source->epc, hex);
    buf_add_text(out, hex);
}

static void write_hri(const struct writer_input *input, struct buf *out)
{
    const struct gs1_data *data = input->source->data;
    gs1_write_readable(data->items, data->count, out);
}

static void write_link(const struct writer_input *input, struct buf *out)
{
    struct gs1_data data;
    link_choose_elements(input->source->data, &data);
    size_t start = out->length;
    if (!link_write(&data, input->source->job->hostname, out) ||
        strcmp(input->value->argument, "path") != 0)
        return;
    const char *path = strchr(out->data + start + strlen("https://"), '/');
    size_t length = strlen(path);
    memmove(out->data + start, path, length);
    buf_truncate(out, start + length);
}

/* Returns a mask with bit i set if the value prints element i. A serial includes its Sequence. */
static uint32_t find_shown(const struct value *value, const struct value_source *source)
{
    const struct gs1_data *data = source->data;
    const struct gs1_element *shown[2] = {value_element(value, source)};
    if (shown[0] && value->kind->write == write_weights)
        shown[1] = find_twin(data, shown[0]);
    if (value_is_identity(value)) {
        bool is_serial = !strcmp(value->argument, "21") && *source->serial;
        shown[0] = is_serial ? gs1_find(data, "21") : NULL;
        shown[1] = source->job->add_sequence ? gs1_find(data, "90") : NULL;
    }
    uint32_t bits = 0;
    for (size_t i = 0; i < COUNT(shown); i++)
        bits |= shown[i] ? 1u << (shown[i] - data->items) : 0;
    return bits;
}

static void write_more(const struct writer_input *input, struct buf *out)
{
    const struct value_source *source = input->source;
    uint32_t unnamed = (1u << source->data->count) - 1;
    for (size_t i = 0; unnamed && i < source->named->count; i++)
        unnamed &= ~find_shown(source->named->items[i], source);
    size_t start = out->length;
    for (size_t i = 0; unnamed >> i; i++) {
        if (!(unnamed >> i & 1))
            continue;
        buf_add_text(out, out->length > start ? "    " : "");
        format_element(&source->data->items[i], input->value->date_format, out);
    }
}

/* The voice pick code is the last four digits of the CRC-16/ARC of GTIN, lot and date. */
unsigned value_voice_code(const char *gtin, const char *lot, const char *date)
{
    const char *parts[] = {gtin, lot, date};
    unsigned crc = 0;
    for (size_t i = 0; i < COUNT(parts); i++) {
        for (const char *at = parts[i]; *at; at++) {
            crc ^= (unsigned char)*at;
            for (int bit = 0; bit < 8; bit++)
                crc = crc >> 1 ^ (crc & 1 ? 0xA001 : 0);
        }
    }
    return crc % 10000;
}

static void write_voice_code(const struct writer_input *input, struct buf *out)
{
    const struct gs1_data *data = input->source->data;
    const struct gs1_element *item = pick_first(data, "01 02");
    const struct gs1_element *date = gs1_main_date(data);
    if (!item)
        return;
    unsigned code = value_voice_code(item->value, gs1_value(data, "10"), date ? date->value : "");
    bool is_first = !strcmp(input->value->argument, "first");
    text_put_digits(buf_extend(out, 2), 2, is_first ? code / 100 : code % 100);
}

static const struct value_kind kinds[] = {
    {"gtin", pick_first, write_plain, "01 02"},
    {"gtin_title", pick_first, write_title, "01 02"},
    {"date", pick_date, write_date, "first"},
    {"date_title", pick_date, write_title, "first"},
    {"date_short", pick_date, write_short_date, "first"},
    {"second_date", pick_date, write_date, "second"},
    {"second_date_title", pick_date, write_title, "second"},
    {"production_date", gs1_find, write_date, "11"},
    {"packaging_date", gs1_find, write_date, "13"},
    {"best_before_date", gs1_find, write_date, "15"},
    {"sell_by_date", gs1_find, write_date, "16"},
    {"expiration_date", gs1_find, write_date, "17"},
    {"weight", pick_net_weight, write_weight, ""},
    {"weights", pick_net_weight, write_weights, ""},
    {"weight_kg", pick_first, write_weight_in_unit, "310n 320n"},
    {"weight_lb", pick_first, write_weight_in_unit, "320n 310n"},
    {"gross_weight", pick_first, write_weight, "330n 340n"},
    {"gross_weights", pick_first, write_weights, "330n 340n"},
    {"count", pick_first, write_plain, "37 30"},
    {"sscc", gs1_find, write_plain, "00"},
    {"lot", gs1_find, write_plain, "10"},
    {"serial", NULL, write_identity, "21"},
    {"sequence", NULL, write_identity, "90"},
    {"sku", NULL, write_sku, ""},
    {"epc", NULL, write_epc, ""},
    {"hri", NULL, write_hri, ""},
    {"link", NULL, write_link, ""},
    {"link_path", NULL, write_link, "path"},
    {"more", NULL, write_more, ""},
    {"voice_code_small", NULL, write_voice_code, "first"},
    {"voice_code_large", NULL, write_voice_code, "last"},
    {"ai.", gs1_find, write_plain, NULL},
    {"text.", NULL, write_text, NULL},
};

bool value_is_text(const struct value *value)
{
    return value->kind->write == write_text;
}

bool value_is_identity(const struct value *value)
{
    return value->kind->write == write_identity;
}

bool value_is_element(const struct value *value)
{
    return value->kind->pick || value_is_identity(value);
}

size_t value_longest(const struct value *value, const struct job *job, size_t length)
{
    const struct value_kind *kind = value->kind;
    bool is_added = job->add_serial || job->add_sequence;
    if (kind->write == write_epc)
        return length;
    if (value_is_identity(value) ||
        (is_added && kind->pick && text_word_index("21 90", value->argument) >= 0))
        return MAX(length, MIN(SERIAL_MAX, MAX(length + SEQUENCE_GROWTH, COUNTER_ROOM)));
    bool shows_all =
        kind->write == write_hri || kind->write == write_link || kind->write == write_more;
    return is_added && shows_all ? length + ESCAPE_ROOM : 0;
}

bool value_find(const char *name, struct value *value)
{
    for (const struct value_kind *kind = kinds; kind < kinds + COUNT(kinds); kind++) {
        size_t length = strlen(kind->name);
        if (strncmp(name, kind->name, length) != 0 || (kind->argument && name[length]))
            continue;
        *value = (struct value){.kind = kind};
        if (kind->argument)
            return TEXT_SET(value->argument, kind->argument);
        return TEXT_SET(value->argument, name + length) &&
               (value_is_text(value) ? text_is_all(value->argument, TEXT_LOWER TEXT_DIGITS "_-")
                                     : ai_find(value->argument) != NULL);
    }
    return false;
}

const char *value_nearest(const char *name)
{
    struct text_nearest nearest = {.typed = name};
    for (size_t i = 0; i < COUNT(kinds); i++)
        if (kinds[i].argument)
            text_nearest_offer(&nearest, kinds[i].name);
    return nearest.name;
}

const struct gs1_element *value_element(const struct value *value,
                                        const struct value_source *source)
{
    return value->kind->pick ? value->kind->pick(source->data, value->argument) : NULL;
}

void value_write(const struct value *value, const struct value_source *source, struct buf *out)
{
    const struct writer_input input = {value, source, value_element(value, source)};
    if (input.element || !value->kind->pick)
        value->kind->write(&input, out);
}

void value_list_add(struct value_list *list, const struct value *value)
{
    if (!value_is_element(value))
        return;
    for (size_t i = 0; i < list->count; i++) {
        const struct value *known = list->items[i];
        if (known->kind->pick == value->kind->pick && !strcmp(known->argument, value->argument) &&
            (known->kind == value->kind || value->kind->write != write_weights))
            return;
    }
    list->items = mem_grow(list->items, list->count, sizeof(struct value *));
    list->items[list->count++] = value;
}
