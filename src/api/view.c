#include "api/view.h"

#include "epc/uri.h"

cJSON *view_data(const struct gs1_data *data)
{
    cJSON *object = cJSON_CreateObject();
    for (size_t i = 0; i < data->count; i++)
        cJSON_AddStringToObject(object, data->items[i].code, data->items[i].value);
    return object;
}

cJSON *view_explained(cJSON *object, const struct explained *explained)
{
    json_add_text(object, "code", explained->code);
    json_add_text(object, "message", explained->message);
    return object;
}

cJSON *view_actions(const struct action_record *actions, size_t count)
{
    cJSON *array = cJSON_CreateArray();
    for (size_t i = 0; i < count; i++) {
        cJSON *action = json_append(array);
        json_add_text(action, "action", actions[i].action);
        json_add_time(action, "time", actions[i].time);
        json_add_text(action, "by", actions[i].actor);
        json_add_text(action, "job", actions[i].job);
        json_add_optional(action, "label", actions[i].number);
    }
    return array;
}

static void add_origin(cJSON *object, const struct job_record *job)
{
    const struct gs1_data *data = &job->plan->job.data;
    const char *item = gs1_trade_item(data);
    struct buf gtin = {0};
    buf_add(&gtin, item ? item : "", item ? 14 : 0);
    json_add_text(object, "printer", job->printer);
    json_add_time(object, "created", job->created);
    json_add_buffer(object, "gtin", &gtin);
    json_add_text(object, "lot", gs1_value(data, "10"));
}

cJSON *view_job(const struct job_record *job)
{
    const struct plan *plan = job->plan;
    cJSON *object = cJSON_CreateObject();
    json_add_text(object, "id", plan->job.id);
    json_add_text(object, "state", states_job[job->state]);
    add_origin(object, job);
    json_add_text(object, "by", job->actor);
    json_add_number(object, "quantity", plan->job.quantity);
    json_add_text(object, "template", plan->setup.template);
    json_add_number(object, "dpi", plan->setup.dpi);
    json_add_faults(object, "warnings", &plan->warnings);
    return object;
}

cJSON *view_epc(const struct epc *epc, const struct bits *bits)
{
    cJSON *object = cJSON_CreateObject();
    char hex[BITS_HEX_SIZE];
    struct buf text = {0};
    json_add_text(object, "scheme", epc->scheme ? epc->scheme->name : "");
    bits_to_hex(bits, hex);
    json_add_text(object, "hex", hex);
    if (bits->length)
        buf_printf(&text, "%04X", epc_pc_word(bits));
    json_add_buffer(object, "pc", &text);
    uri_write_identity(epc, &text);
    json_add_buffer(object, "uri", &text);
    uri_write_tag(epc, &text);
    json_add_buffer(object, "tag_uri", &text);
    link_write(&epc->data, epc->hostname, &text);
    json_add_buffer(object, "digital_link", &text);
    return object;
}

static void add_readable(cJSON *object, const struct gs1_element *elements, size_t count)
{
    struct buf text = {0};
    gs1_write_readable(elements, count, &text);
    json_add_buffer(object, "hri", &text);
}

static void append_symbol(cJSON *symbols, const struct label *label, const char *type, size_t first,
                          size_t count, int module)
{
    cJSON *symbol = json_append(symbols);
    add_readable(symbol, &label->data->items[first], count);
    cJSON_AddNumberToObject(symbol, "x_mm",
                            geometry_micrometres(module, label->plan->setup.dpi) / 1000.0);
    if (type)
        json_add_text(symbol, "type", type);
}

static void append_symbols(cJSON *symbols, const struct label *label)
{
    const struct layout *layout = label->layout;
    for (const struct fit_symbol *row = layout->rows.symbols;
         row < layout->rows.symbols + layout->rows.count; row++)
        append_symbol(symbols, label, NULL, row->first, row->count, row->module);
    if (layout->matrix)
        append_symbol(symbols, label, "datamatrix", 0, label->data->count, layout->matrix_module);
}

static void add_fate(cJSON *object, const struct label_record *record)
{
    json_add_text(object, "tid", record->tid);
    json_add_time(object, "changed", record->changed);
    cJSON_AddItemToObjectCS(
        object, "reason",
        record->reason ? view_explained(cJSON_CreateObject(), &states_reason[record->reason])
                       : cJSON_CreateNull());
    json_add_text(object, "read_back", record->read_back ? record->read_back : "");
    json_add_text(object, "resolution", states_resolution[record->resolution]);
    json_add_optional(object, "replaces", record->replaces);
    json_add_optional(object, "replaced_by", record->replaced_by);
    cJSON *warnings = cJSON_AddArrayToObject(object, "warnings");
    if (record->flags & FLAG_CHECK_PRINT)
        json_append_fault(warnings, "printer", "check_print",
                          "the printer reported a media, ribbon or head fault straight after this "
                          "label; look at its print, and reprint it if need be");
    if (record->flags & FLAG_SAME_TID)
        json_append_fault(warnings, "printer", "same_tid",
                          "the printer then wrote the next EPC to this same tag, so it no longer "
                          "holds this one; reprint the label, and run the RFID calibration");
}

cJSON *view_label(const struct job_record *job, const struct label_record *record)
{
    struct label label;
    bool drawable = records_build_label(job, record, &label);
    cJSON *object = cJSON_CreateObject();
    json_add_number(object, "number", record->number);
    json_add_text(object, "state", states_label[record->state]);
    add_readable(object, label.data->items, label.data->count);
    cJSON *symbols = cJSON_AddArrayToObject(object, "symbols");
    if (drawable)
        append_symbols(symbols, &label);
    json_add_text(object, "sequence", label.sequence);
    json_add_text(object, "serial", label.serial);
    json_add_text(object, "sscc", gs1_value(label.data, "00"));
    cJSON_AddItemToObjectCS(
        object, "epc", label.bits.length ? view_epc(&label.epc, &label.bits) : cJSON_CreateNull());
    add_fate(object, record);
    label_free(&label);
    return object;
}

cJSON *view_found_label(const struct job_record *job, const struct label_record *record)
{
    cJSON *object = view_label(job, record);
    json_add_text(object, "job", job->plan->job.id);
    add_origin(object, job);
    return object;
}
