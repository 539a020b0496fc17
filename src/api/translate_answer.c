/* The answer of /v1/translate: every form of a tag, a barcode or a URI. */
#include "api/decode_answers.h"
#include "api/json_view.h"
#include "base/mem.h"
#include "epc/convert_to_scheme.h"
#include "epc/packed_objects.h"
#include "epc/pattern.h"
#include "epc/scan_or_tag_reading.h"
#include "epc/tid.h"
#include "epc/uri.h"
#include "input/job_input.h"

enum {
    INPUT,
    SCHEME,
    FILTER,
    PREFIX_LENGTH,
    HOSTNAME,
    PATTERN,
    USER,
};

struct translation {
    const struct config *config;
    struct dump_owner owner;
    struct convert_options wish;
    const struct pattern *pattern; /* the request's EPC pattern and user memory; each may be NULL */
    const struct packed_list *user;
    struct errors *errors;
    struct errors warnings;
};

/* Shows the AIs in user memory. Invalid values are shown too, with a warning. */
static cJSON *view_user(const struct packed_list *list, const struct gs1_data *input,
                        const struct gs1_data *attributes, struct errors *warnings)
{
    cJSON *user = cJSON_CreateObject();
    cJSON *values = cJSON_AddObjectToObject(user, "ai");
    for (size_t i = 0; i < list->count; i++)
        cJSON_AddStringToObject(values, list->items[i].code, list->items[i].value);
    struct gs1_data data;
    data.count = 0;
    packed_read_elements(list, &data, "user", warnings);
    for (const struct gs1_element *item = data.items; item < data.items + data.count; item++) {
        const struct gs1_element *other = gs1_counterpart(input, item);
        other = other ? other : gs1_counterpart(attributes, item);
        if (other && item->value[0] && !gs1_agree(other, item))
            errors_add(warnings, "user", "conflict", "user memory has (%s)%s, but input has (%s)%s",
                       item->code, item->value, other->code, other->value);
    }
    return user;
}

/* Returns a new answer with the members that all inputs get. Takes ownership of `epc` (or NULL). */
static cJSON *start_answer(struct translation *translation, const char *form,
                           const struct epc *read, cJSON *epc)
{
    struct gs1_data attributes;
    attributes.count = 0;
    bool is_packed = read && reading_unpack(read, &attributes);
    const struct gs1_data *data = read ? &read->data : &attributes;
    struct buf text = {0};
    cJSON *answer = cJSON_CreateObject();
    json_add_text(answer, "form", form);
    cJSON_AddItemToObjectCS(answer, "ai", view_data(data));
    cJSON_AddItemToObjectCS(answer, "attributes", view_data(&attributes));
    json_add_text(answer, "serial_kind",
                  is_packed              ? "attribute"
                  : gs1_find(data, "21") ? "plain"
                                         : "");
    gs1_write_readable(data->items, data->count, &text);
    json_add_buffer(answer, "element_string", &text);
    link_write(data, read ? read->hostname : "", &text);
    json_add_buffer(answer, "digital_link", &text);
    cJSON_AddItemToObjectCS(answer, "epc", epc ? epc : cJSON_CreateNull());
    cJSON_AddItemToObjectCS(
        answer, "user",
        translation->user ? view_user(translation->user, data, &attributes, &translation->warnings)
                          : cJSON_CreateNull());
    json_add_errors(answer, "warnings", &translation->warnings);
    return answer;
}

static cJSON *answer_tid(struct translation *translation, const struct bits *bits)
{
    struct tid tid;
    tid_decode(bits, &tid, "", NULL);
    cJSON *answer = start_answer(translation, "tid", NULL, NULL);
    cJSON *object = cJSON_AddObjectToObject(answer, "tid");
    json_add_number(object, "maker_id", tid.maker_id);
    json_add_text(object, "maker", tid.maker);
    json_add_number(object, "model_id", tid.model_id);
    json_add_text(object, "model", tid.model);
    view_add_chip_memory(object, &tid.memory);
    json_add_text(object, "serial", tid.serial);
    json_add_text(object, "uri", tid.uri);
    return answer;
}

static const char *part_text(const struct pattern_part *part)
{
    return part->kind == PATTERN_ANY ? "*" : part->text;
}

static cJSON *answer_pattern(struct translation *translation, const char *text)
{
    struct pattern pattern;
    if (!pattern_parse(text, &pattern, "input", translation->errors))
        return NULL;
    cJSON *answer = start_answer(translation, "pattern", NULL, NULL);
    cJSON *object = cJSON_AddObjectToObject(answer, "pattern");
    json_add_text(object, "scheme", pattern.scheme ? pattern.scheme->name : pattern.family->name);
    json_add_text(object, "filter", part_text(&pattern.filter));
    cJSON *parts = cJSON_AddArrayToObject(object, "parts");
    for (size_t i = 0; i < pattern.family->parts; i++)
        cJSON_AddItemToArray(parts, cJSON_CreateString(part_text(&pattern.parts[i])));
    return answer;
}

static cJSON *view_all_forms(const struct epc *epc, const struct bits *bits)
{
    cJSON *object = view_epc(epc, bits, epc->control);
    struct buf text = {0};
    if (bits->length)
        uri_write_raw(bits, epc->control, &text);
    json_add_buffer(object, "raw_uri", &text);
    pattern_write(epc, &text);
    json_add_buffer(object, "pattern_uri", &text);
    if (epc->scheme && epc->scheme->filter_bits)
        json_add_number(object, "filter", epc->filter);
    else
        json_add_text(object, "filter", "");
    json_add_optional(object, "bits", bits->length);
    json_add_optional(object, "company_prefix_length", (int64_t)epc->prefix_length);
    json_add_text(object, "hostname", epc->hostname);
    return object;
}

static cJSON *answer_item(struct translation *translation, const struct reading *reading)
{
    gs1_check_partners(&reading->epc.data, &translation->warnings);
    struct epc epc;
    struct bits bits;
    if (!convert_epc(&reading->epc, &translation->wish, translation->config, &epc, &bits,
                     translation->errors, &translation->warnings))
        return NULL;
    cJSON *answer = start_answer(translation, reading->form, &reading->epc,
                                 epc.family ? view_all_forms(&epc, &bits) : NULL);
    if (translation->pattern)
        cJSON_AddBoolToObject(
            answer, "matches_pattern",
            pattern_matches(translation->pattern, epc.family ? &epc : &reading->epc));
    return answer;
}

/* Translates a tag, barcode or URI. `text` is NULL if the request gives only user memory. */
static cJSON *answer_text(struct translation *translation, const char *text)
{
    struct reading reading;
    if (!text)
        return start_answer(translation, "user", NULL, NULL);
    if (pattern_is_uri(text))
        return answer_pattern(translation, text);
    if (!reading_parse_owned(text, READING_ANY, translation->owner, &reading, "input",
                             translation->errors, &translation->warnings))
        return NULL;
    if (!strcmp(reading.form, "tid"))
        return answer_tid(translation, &reading.epc.source);
    return answer_item(translation, &reading);
}

static void read_wish(const struct input_field *fields, struct convert_options *wish,
                      struct errors *errors)
{
    const char *name = input_text(&fields[SCHEME], NULL);
    const struct epc_family *family = name ? scheme_family_by_name(name) : NULL;
    bool is_uri_only = family && family->key && !scheme_default(family);
    *wish = (struct convert_options){.family = is_uri_only ? family : NULL, .filter = -1};
    if (!is_uri_only)
        wish->scheme = job_input_scheme(&fields[SCHEME], errors);
    input_integer(&fields[FILTER], 0, 63, &wish->filter, errors);
    job_input_prefix_length(&fields[PREFIX_LENGTH], &wish->prefix_length, errors);
    input_copy(&fields[HOSTNAME], wish->hostname, sizeof wish->hostname, errors);
}

cJSON *translate_answer(cJSON *json, const struct config *config, struct dump_owner owner,
                        struct errors *errors)
{
    struct input_field fields[] = {{.name = "input"},    {.name = "scheme"},
                                   {.name = "filter"},   {.name = "company_prefix_length"},
                                   {.name = "hostname"}, {.name = "pattern"},
                                   {.name = "user"}};
    if (!input_collect(json, fields, COUNT(fields), errors))
        return NULL;
    struct translation translation = {.config = config, .owner = owner, .errors = errors};
    if (!fields[USER].item || fields[SCHEME].item || fields[PATTERN].item)
        input_require(&fields[INPUT], "3074257BF7194E4000001A85", errors);
    const char *text = input_text(&fields[INPUT], errors);
    read_wish(fields, &translation.wish, errors);
    const char *pattern_text = input_text(&fields[PATTERN], errors);
    struct pattern pattern;
    if (pattern_text && pattern_parse(pattern_text, &pattern, "pattern", errors))
        translation.pattern = &pattern;
    const char *user_text = input_text(&fields[USER], errors);
    struct packed_list user;
    if (user_text && packed_read(user_text, &user, "user", errors, &translation.warnings))
        translation.user = &user;
    cJSON *answer = errors->count ? NULL : answer_text(&translation, text);
    errors_free(&translation.warnings);
    return answer;
}
