#include "layout/value.h"

#include "base/clock.h"
#include "base/mem.h"
#include "base/text.h"
#include "gs1/spelling.h"

typedef const struct gs1_element *picker(const struct gs1_data *);
typedef void element_writer(const struct gs1_element *, struct buf *);

/* A value is one element, picked and written; or it has a writer of its own. */
struct value_kind {
    const char *name; /* one that ends in a dot takes an argument */
    picker *pick;
    element_writer *write_element;
    void (*write)(const char *argument, const struct value_source *, struct buf *);
    const char *argument;
};

static const struct gs1_element *pick_item(const struct gs1_data *data)
{
    const struct gs1_element *gtin = gs1_find(data, "01");
    return gtin ? gtin : gs1_find(data, "02");
}

static const struct gs1_element *pick_second_date(const struct gs1_data *data)
{
    const struct gs1_element *first = gs1_main_date(data);
    for (size_t i = 0; first && i < AI_DATE_COUNT; i++) {
        const struct gs1_element *date = gs1_find(data, ai_dates[i]);
        if (date && date != first)
            return date;
    }
    return NULL;
}

static const struct gs1_element *pick_gross_weight(const struct gs1_data *data)
{
    const struct gs1_element *kilograms = gs1_find(data, "330n");
    return kilograms ? kilograms : gs1_find(data, "340n");
}

static const struct gs1_element *pick_count(const struct gs1_data *data)
{
    const struct gs1_element *contained = gs1_find(data, "37");
    return contained ? contained : gs1_find(data, "30");
}

static void write_plain(const struct gs1_element *element, struct buf *out)
{
    buf_add_text(out, element->value);
}

/* Of "USE BY or EXPIRY", the first. */
static void write_title(const struct gs1_element *element, struct buf *out)
{
    const char *title = element->ai->title;
    const char *other = strstr(title, " or ");
    buf_add(out, title, other ? (size_t)(other - title) : strlen(title));
}

static bool has_day(const struct gs1_element *date)
{
    return strcmp(date->value + 4, "00") != 0;
}

static void write_date(const struct gs1_element *date, struct buf *out)
{
    buf_add_number(out, spelling_full_year((int)text_digits_value(date->value, 2), clock_year()));
    for (size_t at = 2; at < (has_day(date) ? 6 : 4); at += 2) {
        buf_add_char(out, '-');
        buf_add(out, date->value + at, 2);
    }
}

static void write_short_date(const struct gs1_element *date, struct buf *out)
{
    static const char months[] = "JanFebMarAprMayJunJulAugSepOctNovDec";
    buf_add(out, months + 3 * (text_digits_value(date->value + 2, 2) - 1), 3);
    buf_add_text(out, has_day(date) ? date->value + 4 : "");
}

static void write_weight(const struct gs1_element *weight, struct buf *out)
{
    size_t whole = 6 - (size_t)(weight->code[3] - '0');
    buf_add_number(out, (int64_t)text_digits_value(weight->value, whole));
    buf_add_text(out, whole < 6 ? "." : "");
    buf_add_text(out, weight->value + whole);
    buf_add_text(out, weight->code[1] == '1' || weight->code[1] == '3' ? " kg" : " lb");
}

static void write_ai(const char *code, const struct value_source *source, struct buf *out)
{
    buf_add_text(out, gs1_value(source->data, code));
}

static void write_text(const char *name, const struct value_source *source, struct buf *out)
{
    buf_add_text(out, job_text(source->job, name));
}

static void write_identity(const char *code, const struct value_source *source, struct buf *out)
{
    buf_add_text(out, strcmp(code, "90") ? source->serial : source->sequence);
}

static void write_epc(const char *unused, const struct value_source *source, struct buf *out)
{
    (void)unused;
    char hex[BITS_HEX_SIZE];
    bits_to_hex(source->epc, hex);
    buf_add_text(out, hex);
}

static void write_hri(const char *unused, const struct value_source *source, struct buf *out)
{
    (void)unused;
    gs1_write_readable(source->data->items, source->data->count, out);
}

/* CRC-16/ARC. */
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

static void write_voice_code(const char *half, const struct value_source *source, struct buf *out)
{
    const struct gs1_element *item = pick_item(source->data);
    const struct gs1_element *date = gs1_main_date(source->data);
    if (!item)
        return;
    unsigned code =
        value_voice_code(item->value, gs1_value(source->data, "10"), date ? date->value : "");
    text_put_digits(buf_extend(out, 2), 2, strcmp(half, "first") ? code % 100 : code / 100);
}

static const struct value_kind kinds[] = {
    {"gtin", pick_item, write_plain, NULL, ""},
    {"gtin_title", pick_item, write_title, NULL, ""},
    {"date", gs1_main_date, write_date, NULL, ""},
    {"date_title", gs1_main_date, write_title, NULL, ""},
    {"date_short", gs1_main_date, write_short_date, NULL, ""},
    {"second_date", pick_second_date, write_date, NULL, ""},
    {"second_date_title", pick_second_date, write_title, NULL, ""},
    {"weight", gs1_net_weight, write_weight, NULL, ""},
    {"gross_weight", pick_gross_weight, write_weight, NULL, ""},
    {"count", pick_count, write_plain, NULL, ""},
    {"sscc", NULL, NULL, write_ai, "00"},
    {"lot", NULL, NULL, write_ai, "10"},
    {"serial", NULL, NULL, write_identity, "21"},
    {"sequence", NULL, NULL, write_identity, "90"},
    {"epc", NULL, NULL, write_epc, ""},
    {"hri", NULL, NULL, write_hri, ""},
    {"voice_code_small", NULL, NULL, write_voice_code, "first"},
    {"voice_code_large", NULL, NULL, write_voice_code, "last"},
    {"ai.", NULL, NULL, write_ai, NULL},
    {"text.", NULL, NULL, write_text, NULL},
};

bool value_is_text(const struct value *value)
{
    return value->kind->write == write_text;
}

bool value_find(const char *name, struct value *value)
{
    for (const struct value_kind *kind = kinds; kind < kinds + COUNT(kinds); kind++) {
        size_t length = strlen(kind->name);
        if (strncmp(name, kind->name, length) != 0 || (kind->argument && name[length]))
            continue;
        value->kind = kind;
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

void value_write(const struct value *value, const struct value_source *source, struct buf *out)
{
    const struct value_kind *kind = value->kind;
    if (kind->write) {
        kind->write(value->argument, source, out);
        return;
    }
    const struct gs1_element *element = kind->pick(source->data);
    if (element)
        kind->write_element(element, out);
}
