#include "api/match.h"

#include "base/json.h"
#include "base/mem.h"
#include "epc/attribute.h"
#include "epc/reading.h"
#include "gs1/marks.h"
#include "input/data_input.h"

/* A label's symbols may be scanned one by one, and given as a list. */
static void read_barcode(const struct input_field *field, const struct gs1_data *tag,
                         struct gs1_data *data, struct faults *faults, struct faults *warnings)
{
    struct buf symbols = {0};
    bool is_list = cJSON_IsArray(field->item) && field->item->child;
    for (cJSON *item = is_list ? field->item->child : field->item; item;
         item = is_list ? item->next : NULL) {
        const struct input_field symbol = {field->name, input_is_absent(item) ? NULL : item, true};
        const char *text = input_text(&symbol, faults);
        if (text)
            buf_add_item(&symbols, (const char[]){MARKS_BREAK, '\0'}, text);
    }
    struct scanned_source source = {
        .field = field->name, .faults = faults, .warnings = warnings, .known = tag};
    if (symbols.length && data_input_read_barcode(symbols.data, &source, data))
        gs1_check_exclusions(data, faults);
    buf_free(&symbols);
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

/* The printed element that contradicts one of the tag, though it has another AI; or NULL. */
static const struct gs1_element *find_contradiction(const struct gs1_data *barcode,
                                                    const struct gs1_data *tag,
                                                    const struct gs1_element *tagged)
{
    if (ai_is_net_weight(tagged->code)) {
        const struct gs1_element *other =
            gs1_find(barcode, tagged->code[1] == '1' ? "320n" : "310n");
        return other && gs1_compare_weights(other, tagged) ? other : NULL;
    }
    /* Guideline 8.1: after step one, the serial is the Sequence. */
    const struct gs1_element *sequence = gs1_find(barcode, "90");
    bool is_step_one = sequence && !strcmp(tagged->code, "21") && !gs1_find(tag, "90") &&
                       attribute_check_sequence(tagged->value, "", NULL) &&
                       attribute_check_sequence(sequence->value, "", NULL);
    return is_step_one && strcmp(sequence->value, tagged->value) != 0 ? sequence : NULL;
}

static cJSON *compare(const struct gs1_data *barcode, const struct gs1_data *tag,
                      const struct epc_family *family)
{
    cJSON *differences = cJSON_CreateArray();
    size_t shared = 0;
    for (const struct gs1_element *tagged = tag->items; tagged < tag->items + tag->count;
         tagged++) {
        const struct gs1_element *printed = gs1_counterpart(barcode, tagged);
        const struct gs1_element *other = printed ? NULL : find_contradiction(barcode, tag, tagged);
        shared += printed != NULL;
        if (other || (printed && !gs1_agree(printed, tagged)))
            add_difference(differences, other ? other : printed, tagged);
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

static bool read_epc(const struct input_field *field, struct reading *tag, struct faults *faults,
                     struct faults *warnings)
{
    input_require(field, "3074257BF7194E4000001A85", faults);
    const char *text = input_text(field, faults);
    if (!text || !reading_parse(text, READING_EPC, tag, field->name, faults, warnings))
        return false;
    return (tag->epc.family && tag->epc.family->key) ||
           faults_refuse(faults, field->name, "bad_value",
                         "\"%.80s\" is no EPC of a GS1 key, so no barcode can agree with it", text);
}

cJSON *match_answer(cJSON *json, const struct config *config, struct faults *faults)
{
    (void)config;
    struct input_field fields[] = {{.name = "barcode"}, {.name = "epc"}};
    if (!input_collect(json, fields, COUNT(fields), faults))
        return NULL;
    struct faults warnings = {0};
    struct reading tag;
    struct gs1_data tagged;
    tagged.count = 0;
    bool has_tag = read_epc(&fields[1], &tag, faults, &warnings);
    if (has_tag) {
        gs1_copy(&tagged, &tag.epc.data);
        reading_unpack(&tag.epc, &tagged);
    }
    struct gs1_data barcode;
    barcode.count = 0;
    if (input_require(&fields[0], "(01)10614141234568(10)ABC12", faults))
        read_barcode(&fields[0], &tagged, &barcode, faults, &warnings);
    cJSON *answer = NULL;
    if (has_tag && !faults->count) {
        answer = compare(&barcode, &tagged, tag.epc.family);
        json_add_faults(answer, "warnings", &warnings);
    }
    faults_free(&warnings);
    return answer;
}
