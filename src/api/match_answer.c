/* The answer of /v1/match: whether a barcode agrees with a tag (guideline section 7). */
#include "api/decode_answers.h"
#include "base/json.h"
#include "base/mem.h"
#include "epc/attribute_serial.h"
#include "epc/packed_objects.h"
#include "epc/scan_or_tag_reading.h"
#include "gs1/scan_separators.h"
#include "input/gs1_fields.h"

enum {
    BARCODE,
    EPC,
    USER,
};

/* The GS1 data from a label's barcode, EPC and user memory; each is empty if it was not given. */
struct sides {
    struct gs1_data barcode;
    struct gs1_data epc;
    struct gs1_data user;
    const struct epc_family *family; /* the EPC's family, or NULL without an EPC */
    bool has_user;
};

/* Reads the request's barcode into `data`: one scan, or a list with one scan for each symbol. */
static void read_barcode(const struct input_field *field, const struct gs1_data *tag,
                         struct gs1_data *data, struct errors *errors, struct errors *warnings)
{
    struct buf symbols = {0};
    bool is_list = cJSON_IsArray(field->item) && field->item->child;
    for (cJSON *item = is_list ? field->item->child : field->item; item;
         item = is_list ? item->next : NULL) {
        const struct input_field symbol = {field->name, input_is_absent(item) ? NULL : item, true};
        const char *text = input_text(&symbol, errors);
        if (text)
            buf_add_item(&symbols, (const char[]){SEPARATORS_BREAK, '\0'}, text);
    }
    struct scanned_source source = {
        .field = field->name, .errors = errors, .warnings = warnings, .known = tag};
    if (symbols.length && data_input_read_barcode(symbols.data, &source, data))
        gs1_check_exclusions(data, errors);
    buf_free(&symbols);
}

/* Appends one AI on which barcode and tag differ. `in_epc` or `in_user` must not be NULL. */
static void add_difference(cJSON *differences, const struct gs1_element *printed,
                           const struct gs1_element *in_epc, const struct gs1_element *in_user)
{
    const char *code = printed ? printed->code : in_epc ? in_epc->code : in_user->code;
    cJSON *difference = json_append(differences);
    json_add_text(difference, "ai", code);
    json_add_text(difference, "barcode", printed ? printed->value : "");
    json_add_text(difference, "epc", in_epc ? in_epc->value : "");
    if (in_epc && strcmp(code, in_epc->code) != 0)
        json_add_text(difference, "epc_ai", in_epc->code);
    if (in_user)
        json_add_text(difference, "user", in_user->value);
    if (in_user && strcmp(code, in_user->code) != 0)
        json_add_text(difference, "user_ai", in_user->code);
}

static void list_extras(cJSON *answer, const char *name, const struct gs1_data *data,
                        const struct gs1_data *one, const struct gs1_data *other)
{
    cJSON *extras = cJSON_AddObjectToObject(answer, name);
    for (const struct gs1_element *item = data->items; item < data->items + data->count; item++)
        if (!gs1_counterpart(one, item) && !gs1_counterpart(other, item))
            cJSON_AddStringToObject(extras, item->code, item->value);
}

/* Returns an element of `data` with another AI that contradicts `tagged` (kg against lb), or
 * NULL. */
static const struct gs1_element *find_contradiction(const struct gs1_data *data,
                                                    const struct gs1_data *tag,
                                                    const struct gs1_element *tagged)
{
    if (ai_is_net_weight(tagged->code)) {
        const struct gs1_element *other = gs1_find(data, tagged->code[1] == '1' ? "320n" : "310n");
        return other && gs1_compare_weights(other, tagged) ? other : NULL;
    }
    /* Guideline 8.1: after step one of two-step encoding, the tag's serial is the Sequence (90). */
    const struct gs1_element *sequence = gs1_find(data, "90");
    bool is_step_one = sequence && !strcmp(tagged->code, "21") && !gs1_find(tag, "90") &&
                       attribute_check_sequence(tagged->value, "", NULL) &&
                       attribute_check_sequence(sequence->value, "", NULL);
    return is_step_one && strcmp(sequence->value, tagged->value) != 0 ? sequence : NULL;
}

/* Returns the element of `data` that disagrees with `tagged`, an element of the tag; or NULL. */
static const struct gs1_element *find_differing(const struct gs1_data *data,
                                                const struct gs1_data *tag,
                                                const struct gs1_element *tagged)
{
    const struct gs1_element *same = gs1_counterpart(data, tagged);
    if (!same)
        return find_contradiction(data, tag, tagged);
    return gs1_agree(same, tagged) ? NULL : same;
}

static bool shares_any(const struct gs1_data *barcode, const struct gs1_data *tag)
{
    for (size_t i = 0; i < tag->count; i++)
        if (gs1_counterpart(barcode, &tag->items[i]))
            return true;
    return false;
}

static void list_differences(const struct sides *sides, cJSON *differences)
{
    const struct gs1_data *barcode = &sides->barcode;
    const struct gs1_data *epc = &sides->epc;
    const struct gs1_data *user = &sides->user;
    for (const struct gs1_element *item = epc->items; item < epc->items + epc->count; item++) {
        const struct gs1_element *printed = find_differing(barcode, epc, item);
        if (printed)
            add_difference(differences, printed, item, gs1_counterpart(user, item));
    }
    for (const struct gs1_element *item = user->items; item < user->items + user->count; item++) {
        const struct gs1_element *twin = gs1_counterpart(epc, item);
        const struct gs1_element *printed = find_differing(barcode, user, item);
        const struct gs1_element *in_epc = find_differing(epc, user, item);
        bool is_listed = twin && find_differing(barcode, epc, twin);
        if (!is_listed && (printed || in_epc))
            add_difference(differences, printed ? printed : gs1_counterpart(barcode, item),
                           in_epc ? in_epc : twin, item);
    }
}

static cJSON *compare(const struct sides *sides)
{
    const struct gs1_data *barcode = &sides->barcode;
    const struct epc_family *family = sides->family;
    cJSON *differences = cJSON_CreateArray();
    list_differences(sides, differences);
    /* No match if the barcode identifies another kind of object, or shares no AI with the tag. */
    bool is_shared = shares_any(barcode, &sides->epc) || shares_any(barcode, &sides->user);
    if (family && !gs1_find(barcode, family->key) && (!is_shared || identity_family(barcode)))
        add_difference(differences, NULL, gs1_find(&sides->epc, family->key), NULL);
    cJSON *answer = cJSON_CreateObject();
    cJSON_AddBoolToObject(answer, "match", is_shared && !differences->child);
    cJSON_AddItemToObjectCS(answer, "differences", differences);
    list_extras(answer, "only_in_barcode", barcode, &sides->epc, &sides->user);
    list_extras(answer, "only_in_epc", &sides->epc, barcode, barcode);
    if (sides->has_user)
        list_extras(answer, "only_in_user", &sides->user, barcode, barcode);
    return answer;
}

static void read_epc(const struct input_field *field, struct dump_owner owner, struct sides *sides,
                     struct errors *errors, struct errors *warnings)
{
    struct reading tag;
    const char *text = input_text(field, errors);
    if (!text ||
        !reading_parse_owned(text, READING_EPC, owner, &tag, field->name, errors, warnings))
        return;
    if (!tag.epc.family || !tag.epc.family->key) {
        errors_add(errors, field->name, "bad_value",
                   "\"%.80s\" is no EPC of a GS1 key, so no barcode can agree with it", text);
        return;
    }
    sides->family = tag.epc.family;
    gs1_copy(&sides->epc, &tag.epc.data);
    reading_unpack(&tag.epc, &sides->epc);
}

static void read_user(const struct input_field *field, struct sides *sides, struct errors *errors,
                      struct errors *warnings)
{
    struct packed_list list;
    const char *text = input_text(field, errors);
    sides->has_user = text && packed_read(text, &list, field->name, errors, warnings) &&
                      packed_read_elements(&list, &sides->user, field->name, errors);
}

cJSON *match_answer(cJSON *json, struct dump_owner owner, struct errors *errors)
{
    struct input_field fields[] = {{.name = "barcode"}, {.name = "epc"}, {.name = "user"}};
    if (!input_collect(json, fields, COUNT(fields), errors))
        return NULL;
    struct errors warnings = {0};
    struct sides sides = {0};
    if (!fields[USER].item)
        input_require(&fields[EPC], "3074257BF7194E4000001A85", errors);
    read_epc(&fields[EPC], owner, &sides, errors, &warnings);
    read_user(&fields[USER], &sides, errors, &warnings);
    struct gs1_data tagged;
    gs1_copy(&tagged, &sides.epc);
    for (size_t i = 0; i < sides.user.count; i++)
        gs1_add(&tagged, sides.user.items[i].code, sides.user.items[i].value, "", NULL);
    if (input_require(&fields[BARCODE], "(01)10614141234568(10)ABC12", errors))
        read_barcode(&fields[BARCODE], &tagged, &sides.barcode, errors, &warnings);
    cJSON *answer = errors->count ? NULL : compare(&sides);
    if (answer)
        json_add_errors(answer, "warnings", &warnings);
    errors_free(&warnings);
    return answer;
}
