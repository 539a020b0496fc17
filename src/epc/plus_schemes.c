#include "epc/plus_schemes.h"

#include "base/mem.h"
#include "epc/aidc_data.h"
#include "epc/hostname.h"

static const char *const date_types[] = {"11", "13", "15", "16", "17", "7006", "7007"};

/* The leading date of a DSGTIN+ is always coded like AI 11, whichever date it is. */
static const char plain_date[] = "11";

/* Returns the type indicator of an element that can be a DSGTIN+'s date (TDS 14.5.3), else -1. */
static int date_type(const struct gs1_element *element)
{
    for (size_t i = 0; i < COUNT(date_types); i++)
        if (!strcmp(element->code, date_types[i]) && strlen(element->value) == 6)
            return (int)i;
    return -1;
}

static void put_date(struct bits *bits, const struct gs1_element *date)
{
    bits_put(bits, (uint64_t)date_type(date), 4);
    aidc_put(bits, plain_date, date->value, date->field, NULL);
}

static const struct gs1_element *first_date(const struct gs1_data *data)
{
    for (size_t i = 0; i < data->count; i++)
        if (date_type(&data->items[i]) >= 0)
            return &data->items[i];
    return NULL;
}

/* Checks that the tag's elements alone have no forbidden or missing AI partners (TDS 15.3). */
static bool check_pairs(const struct epc *epc, struct errors *errors)
{
    bool valid = gs1_check_exclusions(&epc->data, errors);
    return gs1_check_partners(&epc->data, errors) && valid;
}

bool plus_encode(const struct epc *epc, struct bits *bits, const char *field, struct errors *errors)
{
    const struct gs1_data *data = &epc->data;
    const struct epc_family *family = epc->family;
    unsigned flags = epc->scheme->flags;
    const struct gs1_element *key = gs1_find(data, family->key);
    const struct gs1_element *serial = family->serial ? gs1_find(data, family->serial) : NULL;
    const struct gs1_element *date = flags & SCHEME_DATED ? first_date(data) : NULL;
    if (flags & SCHEME_DATED && !date)
        return errors_refuse(
            errors, field, "missing_ai",
            "%s needs a date in the tag (AI 11, 13, 15, 16, 17, 7006 or 7007); give "
            "one, or use %s",
            epc->scheme->name, epc->scheme->name + 1);
    if (flags & SCHEME_HOSTED && !hostname_check(epc->hostname, field, errors))
        return false;

    bits_put(bits, data->count > 1u + (serial != NULL) + (date != NULL), 1);
    bits_put(bits, (uint64_t)epc->filter, 3);
    if (date)
        put_date(bits, date);
    bool valid = aidc_put(bits, key->code, key->value, field, errors);
    if (family->serial)
        valid &= aidc_put(bits, family->serial, serial ? serial->value : "", field, errors);
    if (flags & SCHEME_HOSTED)
        hostname_put(bits, epc->hostname);
    for (const struct gs1_element *item = data->items; item < data->items + data->count; item++) {
        if (item == key || item == serial || item == date)
            continue;
        aidc_put_code(bits, item->code);
        valid &= aidc_put(bits, item->code, item->value, item->field, errors);
    }
    return valid && check_pairs(epc, errors);
}

static bool get_element(struct bit_reader *reader, const char *code, const char *coded_as,
                        struct epc *epc)
{
    char value[AI_VALUE_SIZE];
    if (!aidc_get(reader, coded_as, value))
        return false;
    if (!value[0] && epc->family->serial_optional && !strcmp(code, epc->family->serial))
        return true;
    return gs1_add(&epc->data, code, value, reader->field, reader->errors);
}

static bool get_date(struct bit_reader *reader, struct epc *epc)
{
    size_t type = bits_get(reader, 4);
    if (type >= COUNT(date_types))
        return bits_refuse(reader, "bad_date", "date type %zu is reserved", type);
    return get_element(reader, date_types[type], plain_date, epc);
}

static bool get_aidc_data(struct bit_reader *reader, struct epc *epc)
{
    if (bits_rest_is_zero(reader))
        return bits_refuse(
            reader, "cut_off",
            "the toggle bit announces +AIDC data, but none follows; read more words");
    while (!bits_rest_is_zero(reader)) {
        char code[AI_CODE_SIZE];
        if (!aidc_get_code(reader, code) || !get_element(reader, code, code, epc))
            return false;
    }
    return true;
}

bool plus_decode(struct bit_reader *reader, struct epc *epc)
{
    const struct epc_family *family = epc->family;
    unsigned flags = epc->scheme->flags;
    bool has_data = bits_get(reader, 1);
    epc->filter = (int)bits_get(reader, 3);
    if (flags & SCHEME_DATED && !get_date(reader, epc))
        return false;
    if (!get_element(reader, family->key, family->key, epc))
        return false;
    if (family->serial && !get_element(reader, family->serial, family->serial, epc))
        return false;
    if (flags & SCHEME_DATED)
        gs1_move(&epc->data, 0, epc->data.count - 1);
    if (flags & SCHEME_HOSTED && !hostname_get(reader, epc->hostname))
        return false;
    return (!has_data || get_aidc_data(reader, epc)) && check_pairs(epc, reader->errors);
}
