#include "api/translate.h"

#include "api/view.h"
#include "base/mem.h"
#include "epc/convert.h"
#include "epc/pattern.h"
#include "epc/reading.h"
#include "epc/tid.h"
#include "epc/uri.h"
#include "input/job_input.h"

enum {
    INPUT,
    SCHEME,
    FILTER,
    PREFIX_LENGTH,
    HOSTNAME,
    PATTERN
};

/* The members that every answer has; epc is taken over, and may be NULL. */
static cJSON *start_answer(const char *form, const struct epc *read, cJSON *epc,
                           const struct faults *warnings)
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
    json_add_faults(answer, "warnings", warnings);
    return answer;
}

static cJSON *answer_tid(const struct bits *bits, const struct faults *warnings)
{
    struct tid tid;
    tid_decode(bits, &tid, "", NULL);
    cJSON *answer = start_answer("tid", NULL, NULL, warnings);
    cJSON *object = cJSON_AddObjectToObject(answer, "tid");
    json_add_number(object, "maker_id", tid.maker_id);
    json_add_text(object, "maker", tid.maker);
    json_add_number(object, "model_id", tid.model_id);
    json_add_text(object, "model", tid.model);
    json_add_text(object, "serial", tid.serial);
    json_add_text(object, "uri", tid.uri);
    return answer;
}

static const char *part_text(const struct pattern_part *part)
{
    return part->kind == PATTERN_ANY ? "*" : part->text;
}

static cJSON *answer_pattern(const char *text, struct faults *faults)
{
    struct pattern pattern;
    if (!pattern_parse(text, &pattern, "input", faults))
        return NULL;
    cJSON *answer = start_answer("pattern", NULL, NULL, faults);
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
    cJSON *object = view_epc(epc, bits);
    struct buf text = {0};
    if (bits->length)
        uri_write_raw(bits, &text);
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

static cJSON *answer_item(const struct reading *reading, const struct convert_wish *wish,
                          const struct pattern *pattern, const struct config *config,
                          struct faults *faults, struct faults *warnings)
{
    gs1_check_partners(&reading->epc.data, warnings);
    struct epc epc;
    struct bits bits;
    if (!convert_epc(&reading->epc, wish, config, &epc, &bits, faults, warnings))
        return NULL;
    cJSON *answer = start_answer(reading->form, &reading->epc,
                                 epc.family ? view_all_forms(&epc, &bits) : NULL, warnings);
    if (pattern)
        cJSON_AddBoolToObject(answer, "matches_pattern",
                              pattern_matches(pattern, epc.family ? &epc : &reading->epc));
    return answer;
}

static cJSON *answer_text(const char *text, const struct convert_wish *wish,
                          const struct pattern *pattern, const struct config *config,
                          struct faults *faults)
{
    struct reading reading;
    struct faults warnings = {0};
    cJSON *answer = NULL;
    if (pattern_is_uri(text))
        answer = answer_pattern(text, faults);
    else if (!reading_parse(text, READING_ANY, &reading, "input", faults, &warnings))
        answer = NULL;
    else if (!strcmp(reading.form, "tid"))
        answer = answer_tid(&reading.epc.source, &warnings);
    else
        answer = answer_item(&reading, wish, pattern, config, faults, &warnings);
    faults_free(&warnings);
    return answer;
}

cJSON *translate_answer(cJSON *json, const struct config *config, struct faults *faults)
{
    struct input_field fields[] = {{.name = "input"},    {.name = "scheme"},
                                   {.name = "filter"},   {.name = "company_prefix_length"},
                                   {.name = "hostname"}, {.name = "pattern"}};
    if (!input_collect(json, fields, COUNT(fields), faults))
        return NULL;
    input_require(&fields[INPUT], "3074257BF7194E4000001A85", faults);
    const char *text = input_text(&fields[INPUT], faults);
    struct convert_wish wish = {.scheme = job_input_scheme(&fields[SCHEME], faults), .filter = -1};
    input_integer(&fields[FILTER], 0, 63, &wish.filter, faults);
    job_input_prefix_length(&fields[PREFIX_LENGTH], &wish.prefix_length, faults);
    input_copy(&fields[HOSTNAME], wish.hostname, sizeof wish.hostname, faults);
    const char *pattern_text = input_text(&fields[PATTERN], faults);
    struct pattern pattern;
    if (pattern_text)
        pattern_parse(pattern_text, &pattern, "pattern", faults);
    if (!text || faults->count)
        return NULL;
    return answer_text(text, &wish, pattern_text ? &pattern : NULL, config, faults);
}
