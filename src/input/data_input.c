#include "input/data_input.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "base/clock.h"
#include "base/mem.h"
#include "base/text.h"
#include "epc/identity.h"
#include "gs1/parse.h"
#include "gs1/spelling.h"

enum spelling {
    AS_GIVEN,
    AS_GTIN,
    AS_SSCC,
    AS_DATE,
    AS_WEIGHT
};

static const struct named {
    const char *name;
    const char *code;
    enum spelling spelling;
} named_fields[] = {
    {"sscc", "00", AS_SSCC},
    {"gtin", "01", AS_GTIN},
    {"lot", "10", AS_GIVEN},
    {"production_date", "11", AS_DATE},
    {"packaging_date", "13", AS_DATE},
    {"best_before_date", "15", AS_DATE},
    {"sell_by_date", "16", AS_DATE},
    {"expiration_date", "17", AS_DATE},
    {"serial", "21", AS_GIVEN},
    {"net_weight_kg", "310n", AS_WEIGHT},
    {"net_weight_lb", "320n", AS_WEIGHT},
};

enum {
    WEIGHT_DECIMALS = COUNT(named_fields),
    OTHER_AIS,
    ELEMENT_STRING
};
_Static_assert(ELEMENT_STRING + 1 == DATA_INPUT_FIELDS, "the header counts the fields");

void data_input_declare(struct input_field fields[DATA_INPUT_FIELDS])
{
    for (size_t i = 0; i < COUNT(named_fields); i++)
        fields[i].name = named_fields[i].name;
    fields[WEIGHT_DECIMALS].name = "weight_decimals";
    fields[OTHER_AIS].name = "ai";
    fields[ELEMENT_STRING].name = "gs1";
}

const char *data_input_code(const char *name)
{
    for (size_t i = 0; i < COUNT(named_fields); i++)
        if (!strcasecmp(named_fields[i].name, name))
            return named_fields[i].code;
    return NULL;
}

/* The shortest decimals that give this double again, without an exponent. */
static void write_shortest(double number, char *out, size_t size)
{
    for (int decimals = 0; decimals <= 17; decimals++) {
        snprintf(out, size, "%.*f", decimals, number);
        if (strtod(out, NULL) == number)
            return;
    }
}

/* A key that went through a floating-point column ends in .0 */
static const char *whole_number(cJSON *item)
{
    char *point = strchr(item->valuestring, '.');
    if (point && cJSON_IsNumber(item) && text_is_all(point + 1, "0"))
        *point = '\0';
    return item->valuestring;
}

/* Completes element's code, and fills in its value. */
static bool spell(const struct named *named, cJSON *item, int decimals, struct gs1_element *element,
                  struct faults *faults)
{
    bool is_number = cJSON_IsNumber(item);
    char shortest[48];
    switch (named->spelling) {
    case AS_GTIN:
        return spelling_gtin(whole_number(item), is_number, element->value, named->name, faults);
    case AS_SSCC:
        return spelling_sscc(whole_number(item), is_number, element->value, named->name, faults);
    case AS_DATE:
        return spelling_date(whole_number(item), clock_year(), element->value, named->name, faults);
    default:
        if (is_number)
            write_shortest(item->valuedouble, shortest, sizeof shortest);
        bool valid =
            spelling_weight(is_number ? shortest : item->valuestring, strrchr(named->name, '_') + 1,
                            &decimals, element->value, named->name, faults);
        element->code[3] = (char)('0' + (valid ? decimals : 0));
        return valid;
    }
}

static void read_named(const struct named *named, const struct input_field *field, int decimals,
                       struct gs1_data *data, struct faults *faults)
{
    const char *value = input_text(field, faults);
    struct gs1_element element = {0};
    TEXT_SET(element.code, named->code);
    if (value && named->spelling != AS_GIVEN)
        value = spell(named, field->item, decimals, &element, faults) ? element.value : NULL;
    element.ai = ai_find(element.code);
    if (!element.ai)
        return;
    /* The same weight may stand in gs1 with other decimals. */
    const struct gs1_element *earlier =
        named->spelling == AS_WEIGHT ? gs1_counterpart(data, &element) : NULL;
    if (!earlier)
        gs1_add(data, element.code, value, named->name, faults);
    else if (value && earlier->value[0] && !gs1_agree(earlier, &element))
        faults_add(faults, named->name, "conflict",
                   "the weight is (%s)%s here but (%s)%s in %s; give one value", element.code,
                   element.value, earlier->code, earlier->value, earlier->field);
}

static void read_other_ais(const struct input_field *field, struct gs1_data *data,
                           struct faults *faults)
{
    if (!cJSON_IsObject(field->item)) {
        faults_add(faults, field->name, "bad_type",
                   "ai must be an object, such as {\"400\": \"PO-4711\"}");
        return;
    }
    struct buf seen = {0};
    for (cJSON *item = field->item->child; item; item = item->next) {
        char *code = text_trim(item->string);
        code += code[0] == '(';
        code[strcspn(code, ")")] = '\0';
        char path[24];
        snprintf(path, sizeof path, "ai.%s", code);
        const struct input_field member = {path, item, true};
        if (text_word_index(buf_text(&seen), code) >= 0)
            faults_add(faults, path, "repeated_field", "\"%s\" is given twice; give it once", path);
        else if (!input_is_absent(item))
            gs1_add(data, code, input_text(&member, faults), path, faults);
        if (ai_find(code))
            buf_add_item(&seen, " ", code);
    }
    buf_free(&seen);
}

/* The key; then predefined lengths; then the rest; and last the one that must end a symbol. */
static int group_of(const struct gs1_element *element, const struct epc_family *family)
{
    if (element->code[0] == '0' || (family && !strcmp(element->code, family->key)))
        return 0;
    if (element->ai->flags & AI_PREDEFINED)
        return 1;
    return strcmp(element->code, "235") ? 2 : 3;
}

static bool comes_before(const struct gs1_element *one, const struct gs1_element *other,
                         const struct epc_family *family)
{
    int difference = group_of(one, family) - group_of(other, family);
    return (difference ? difference : strcmp(one->code, other->code)) < 0;
}

/* The first kept elements keep their order. Of the others, a key goes in front of them. */
static void order(struct gs1_data *data, size_t kept)
{
    const struct epc_family *family = identity_family(data);
    for (size_t i = kept; i < data->count; i++) {
        size_t place = i;
        while (place > kept && comes_before(&data->items[i], &data->items[place - 1], family))
            place--;
        gs1_move(data, i, place);
    }
    for (size_t i = kept; kept && i < data->count && !group_of(&data->items[i], family); i++)
        gs1_move(data, i, i - kept);
}

void data_input_read(const struct input_field fields[DATA_INPUT_FIELDS], struct gs1_data *data,
                     int *sscc_auto, struct faults *faults)
{
    const char *element_string = input_text(&fields[ELEMENT_STRING], faults);
    if (element_string)
        gs1_parse(element_string, data, "gs1", faults);
    size_t kept = data->count;
    int decimals = -1;
    input_integer(&fields[WEIGHT_DECIMALS], 0, 5, &decimals, faults);
    for (size_t i = 0; i < COUNT(named_fields); i++) {
        const cJSON *item = fields[i].item;
        if (named_fields[i].spelling == AS_SSCC && cJSON_IsString(item) &&
            !strcasecmp(item->valuestring, "auto"))
            *sscc_auto = gs1_add(data, "00", "000000000000000000", "sscc", faults);
        else if (item)
            read_named(&named_fields[i], &fields[i], decimals, data, faults);
    }
    if (fields[OTHER_AIS].item)
        read_other_ais(&fields[OTHER_AIS], data, faults);
    order(data, kept);
}
