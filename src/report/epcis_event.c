#include "report/epcis_event.h"

#include <inttypes.h>
#include <uuid/uuid.h>

#include "base/clock.h"
#include "base/json.h"
#include "base/text.h"

static const struct {
    const char *type;
    const char *action;
    const char *step;
    const char *disposition; /* or NULL */
} steps[] = {
    [EPCIS_COMMISSIONING] = {"ObjectEvent", "ADD", "commissioning", "active"},
    [EPCIS_DECOMMISSIONING] = {"ObjectEvent", "DELETE", "decommissioning", "inactive"},
    [EPCIS_PACKING] = {"AggregationEvent", "ADD", "packing", NULL},
    [EPCIS_UNPACKING] = {"AggregationEvent", "DELETE", "unpacking", NULL},
};

/* Receivers drop repeats by id, so neither this nor the names made under it may ever change. */
static const uuid_t id_space = {0x6B, 0x1F, 0x52, 0xD4, 0x93, 0x0E, 0x4C, 0x7A,
                                0xA5, 0x38, 0x2E, 0xC9, 0x71, 0x84, 0x0B, 0xF6};

static void pick(const struct gs1_data *data, const char *code, struct gs1_data *picked)
{
    if (code && gs1_find(data, code))
        gs1_append(picked, gs1_find(data, code));
}

/* TDS annex E.3: an instance is its key and serial alone, whatever else its tag carries. */
void epcis_event_name_label(const struct case_record *record, struct epcis_label *label)
{
    const struct summary *summary = &record->summary;
    *label = (struct epcis_label){record->key,
                                  record->created,
                                  record->printed,
                                  record->replaces,
                                  record->replaced_by,
                                  cases_has_stood(record),
                                  true,
                                  ""};
    struct gs1_data name;
    name.count = 0;
    if (summary->epc.scheme) {
        pick(&summary->epc.data, summary->epc.family->key, &name);
        pick(&summary->epc.data, summary->epc.family->serial, &name);
    } else if (gs1_find(&summary->data, "00")) {
        pick(&summary->data, "00", &name);
    } else {
        label->is_instance = gs1_find(&summary->data, "21");
        pick(&summary->data, "01", &name);
        pick(&summary->data, label->is_instance ? "21" : "10", &name);
    }
    struct buf uri = {0};
    link_write(&name, "", &uri);
    TEXT_SET(label->uri, buf_text(&uri));
    buf_free(&uri);
}

bool epcis_event_read_label(struct db *db, struct label_key key, struct epcis_label *label)
{
    struct case_filter filter = {.label = key};
    struct case_walk walk;
    cases_start(&walk, db, &filter, CASES_AND_OTHERS);
    const struct case_record *record = cases_next(&walk);
    if (record)
        epcis_event_name_label(record, label);
    cases_end(&walk);
    return record != NULL;
}

bool epcis_event_find_neighbour(struct db *db, const struct epcis_label *label, bool is_later,
                                struct epcis_label *neighbour)
{
    struct label_key key = label->key;
    for (const struct epcis_label *at = label;
         (key.number = is_later ? at->replaced_by : at->replaces); at = neighbour) {
        if (!epcis_event_read_label(db, key, neighbour))
            return false;
        if (neighbour->has_stood)
            return true;
    }
    return false;
}

static void add_to_name(const struct epcis_label *label, struct buf *name)
{
    buf_printf(name, " %s %" PRId64 " %" PRId64 " %d", label->uri, label->created, label->key.job,
               label->key.number);
}

static void add_id(cJSON *event, enum epcis_step step, const struct epcis_label *subject,
                   const struct epcis_label *part)
{
    struct buf name = {0};
    buf_add_text(&name, steps[step].step);
    add_to_name(subject, &name);
    if (part)
        add_to_name(part, &name);
    uuid_t id;
    char urn[sizeof "urn:uuid:" + UUID_STR_LEN];
    uuid_generate_sha1(id, id_space, name.data, name.length);
    uuid_unparse_lower(id, stpcpy(urn, "urn:uuid:"));
    json_add_text(event, "eventID", urn);
    buf_free(&name);
}

cJSON *epcis_event_start(enum epcis_step step, int64_t time, const struct epcis_label *subject,
                         const struct epcis_label *part)
{
    cJSON *event = cJSON_CreateObject();
    char local[CLOCK_TEXT_SIZE];
    clock_format_local(time, local);
    json_add_text(event, "type", steps[step].type);
    add_id(event, step, subject, part);
    json_add_time(event, "eventTime", time);
    json_add_text(event, "eventTimeZoneOffset", local + strlen(local) - strlen("+00:00"));
    json_add_text(event, "action", steps[step].action);
    json_add_text(event, "bizStep", steps[step].step);
    if (steps[step].disposition)
        json_add_text(event, "disposition", steps[step].disposition);
    if (step >= EPCIS_PACKING)
        json_add_text(event, "parentID", subject->uri);
    else
        epcis_event_add_case(event, subject);
    if (part)
        epcis_event_add_case(event, part);
    return event;
}

static cJSON *find_list(cJSON *event, const char *name)
{
    cJSON *list = cJSON_GetObjectItemCaseSensitive(event, name);
    return list ? list : cJSON_AddArrayToObject(event, name);
}

void epcis_event_add_case(cJSON *event, const struct epcis_label *label)
{
    bool is_child = cJSON_HasObjectItem(event, "parentID");
    if (label->is_instance) {
        cJSON_AddItemToArray(find_list(event, is_child ? "childEPCs" : "epcList"),
                             cJSON_CreateString(label->uri));
        return;
    }
    cJSON *list = find_list(event, is_child ? "childQuantityList" : "quantityList");
    cJSON *item = list->child;
    while (item && strcmp(item->child->valuestring, label->uri) != 0)
        item = item->next;
    if (!item) {
        item = json_append(list);
        json_add_text(item, "epcClass", label->uri);
        cJSON_AddNumberToObject(item, "quantity", 0);
    }
    cJSON *quantity = item->child->next;
    cJSON_SetNumberHelper(quantity, quantity->valuedouble + 1);
}

void epcis_event_write(struct epcis_document *document, cJSON *event)
{
    struct export *export = document->export;
    if (export->config->gln) {
        char place[EPCIS_URI_SIZE];
        stpcpy(stpcpy(place, "https://id.gs1.org/414/"), export->config->gln);
        json_add_text(cJSON_AddObjectToObject(event, "readPoint"), "id", place);
        json_add_text(cJSON_AddObjectToObject(event, "bizLocation"), "id", place);
    }
    buf_add_text(&export->spool.text, document->events++ ? ",\n" : "\n");
    json_write(event, &export->spool.text);
    spool_pass(&export->spool);
}
