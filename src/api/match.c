#include "api/match.h"

#include "base/json.h"
#include "base/mem.h"
#include "epc/reading.h"
#include "input/input.h"

/* A label's symbols may be scanned one by one, and given as a list. */
static void read_barcode(const struct input_field *field, struct gs1_data *data,
                         struct faults *faults)
{
    bool is_list = cJSON_IsArray(field->item) && field->item->child;
    for (cJSON *item = is_list ? field->item->child : field->item; item;
         item = is_list ? item->next : NULL) {
        const struct input_field symbol = {field->name, input_is_absent(item) ? NULL : item, true};
        const char *text = input_text(&symbol, faults);
        struct reading reading;
        if (!text || !reading_parse(text, &reading, field->name, faults))
            continue;
        for (size_t i = 0; i < reading.epc.data.count; i++)
            gs1_add(data, reading.epc.data.items[i].code, reading.epc.data.items[i].value,
                    field->name, faults);
    }
}

static void add_difference(cJSON *differences, const struct gs1_element *printed,
                           const struct gs1_element *tagged)
{
    cJSON *difference = json_append(differences);
    json_add_text(difference, "ai", printed ? printed->code : tagged->code);
    json_add_text(difference, "barcode", printed ? printed->value : "");
    json_add_text(difference, "epc", tagged->value);
    if (printed && strcmp(printed->code, tagged->code) != 0)
        json_add_text(difference, "epc_ai", tagged->code);
}

static void list_extras(cJSON *answer, const char *name, const struct gs1_data *data,
                        const struct gs1_data *other)
{
    cJSON *extras = cJSON_AddObjectToObject(answer, name);
    for (size_t i = 0; i < data->count; i++)
        if (!gs1_counterpart(other, &data->items[i]))
            cJSON_AddStringToObject(extras, data->items[i].code, data->items[i].value);
}

static cJSON *compare(const struct gs1_data *barcode, const struct gs1_data *tag,
                      const struct epc_family *family)
{
    cJSON *differences = cJSON_CreateArray();
    size_t shared = 0;
    for (const struct gs1_element *tagged = tag->items; tagged < tag->items + tag->count;
         tagged++) {
        const struct gs1_element *printed = gs1_counterpart(barcode, tagged);
        shared += printed != NULL;
        if (printed && !gs1_agree(printed, tagged))
            add_difference(differences, printed, tagged);
    }
    /* A barcode of another kind of thing, or with nothing to compare, proves no agreement. */
    if (!gs1_find(barcode, family->key) && (!shared || identity_family(barcode)))
        add_difference(differences, NULL, gs1_find(tag, family->key));
    cJSON *answer = cJSON_CreateObject();
    cJSON_AddBoolToObject(answer, "match", !differences->child);
    cJSON_AddItemToObjectCS(answer, "differences", differences);
    list_extras(answer, "only_in_barcode", barcode, tag);
    list_extras(answer, "only_in_epc", tag, barcode);
    return answer;
}

cJSON *match_answer(cJSON *json, const struct config *config, struct faults *faults)
{
    (void)config;
    struct input_field fields[] = {{.name = "barcode"}, {.name = "epc"}};
    if (!input_collect(json, fields, COUNT(fields), faults))
        return NULL;
    struct gs1_data barcode;
    barcode.count = 0;
    if (input_require(&fields[0], "(01)10614141234568(10)ABC12", faults))
        read_barcode(&fields[0], &barcode, faults);
    input_require(&fields[1], "3074257BF7194E4000001A85", faults);
    const char *text = input_text(&fields[1], faults);
    struct reading tag;
    if (!text || !reading_parse(text, &tag, "epc", faults))
        return NULL;
    if (!tag.epc.family || !tag.epc.family->key) {
        faults_add(faults, "epc", "bad_value",
                   "\"%.80s\" is no EPC of a GS1 key, so no barcode can agree with it", text);
        return NULL;
    }
    if (faults->count)
        return NULL;
    struct gs1_data tagged;
    gs1_copy(&tagged, &tag.epc.data);
    reading_unpack(&tag.epc, &tagged);
    return compare(&barcode, &tagged, tag.epc.family);
}
