/* The routes of a recall: cases, their totals and their EPCIS; and the inventory of a reader's
 * tags. */
#include "api/download.h"
#include "api/own_tags.h"
#include "api/query.h"
#include "api/routes.h"
#include "base/clock.h"
#include "base/text.h"
#include "gs1/spelling.h"
#include "http/request.h"
#include "report/case_list.h"
#include "report/epcis.h"
#include "report/inventory.h"
#include "report/totals.h"

enum {
    TID_DIGITS_MIN = 8
};

static void read_scan(struct request *request, const char *parameter, struct selection *selection)
{
    char text[QUERY_SCAN_SIZE];
    struct reading reading;
    if (!query_scan(request, parameter, text, &reading, &selection->warnings))
        return;
    if (reading.epc.data.count)
        cases_want(&selection->filter, &reading.epc, parameter, &request->errors);
    else
        errors_add(&request->errors, parameter, "bad_value",
                   "\"%.80s\" names no GS1 item, so it is on no case", text);
}

static void read_weight(struct request *request, const struct recall_field *field,
                        struct gs1_data *wanted)
{
    char text[JOB_WEIGHT_SIZE];
    char code[AI_CODE_SIZE];
    char digits[AI_VALUE_SIZE];
    int decimals = -1;
    if (!request_parameter(request, field->name, text, sizeof text) ||
        !spelling_weight(text, strrchr(field->name, '_') + 1, &decimals, digits, field->name,
                         &request->errors))
        return;
    TEXT_SET(code, field->code);
    code[3] = (char)('0' + decimals);
    gs1_add(wanted, code, digits, field->name, &request->errors);
}

/* A reader may give more of the bank than the printer did. */
static void read_tid(struct request *request, char tid[LABELS_TID_SIZE])
{
    char text[QUERY_SCAN_SIZE];
    char hex[BITS_HEX_SIZE];
    if (!request_parameter(request, "tid", text, sizeof text) ||
        !bits_take_hex(text, hex, sizeof hex, "tid", &request->errors))
        return;
    if (strlen(hex) < TID_DIGITS_MIN)
        errors_add(&request->errors, "tid", "bad_length",
                   "\"%s\" is too short for a TID, which has 8 to 24 hex digits", text);
    for (size_t i = 0; hex[i] && i + 1 < LABELS_TID_SIZE; i++)
        tid[i] = "0123456789ABCDEF"[text_hex_value(hex[i])];
}

static void read_time(struct request *request, const char *name, int64_t *first, int64_t *last)
{
    char text[48];
    if (!request_parameter(request, name, text, sizeof text))
        return;
    if (text_word_index("today", text) >= 0)
        recall_write_date(config_today(request->config), text);
    if (!clock_parse_local(text, request->config->day_starts, first, last) || *last <= 0)
        errors_add(&request->errors, name, "bad_date",
                   "\"%s\" must be a day or a time after 1970, like 2026-03-04 or 2026-03-04T06:00",
                   text);
}

/* A range that ends before it starts would find nothing, and look like a clean recall. */
static void read_ranges(struct request *request, struct case_filter *filter)
{
    int64_t unused;
    read_time(request, "from", &filter->from, &unused);
    read_time(request, "to", &unused, &filter->to);
    filter->date_from = query_date(request, "date_from");
    int last = query_date(request, "date_to");
    filter->date_to = last ? recall_day(last) : 0;
    if (!request->errors.count && filter->to && filter->from > filter->to)
        errors_add(&request->errors, "to", "conflict", "it is before from; swap them");
    if (filter->date_to && filter->date_from > filter->date_to)
        errors_add(&request->errors, "date_to", "conflict", "it is before date_from; swap them");
}

/* One that the config no longer has may still be on record. */
static void read_printer(struct request *request, struct selection *selection)
{
    struct case_filter *filter = &selection->filter;
    if (!request_parameter(request, "printer", filter->printer, sizeof filter->printer))
        return;
    const struct printer_config *printer = config_printer(request->config, filter->printer);
    if (printer)
        TEXT_SET(filter->printer, printer->name);
    else
        errors_add(&selection->warnings, "printer", "unknown_printer",
                   "the config has no printer \"%s\"; /v1/printers lists them", filter->printer);
}

static void read_selection(struct request *request, struct selection *selection)
{
    struct case_filter *filter = &selection->filter;
    selection->export.format =
        (enum export_format)query_choice(request, "format", "json, csv, xlsx");
    query_goods(request, &filter->wanted);
    query_serial(request, &filter->wanted);
    for (int unit = 0; unit < RECALL_UNITS; unit++)
        read_weight(request, &recall_weights[unit], &filter->wanted);
    read_scan(request, "barcode", selection);
    read_scan(request, "epc", selection);
    read_tid(request, filter->tid);
    query_text(request, "pallet", filter->pallet_name, sizeof filter->pallet_name);
    read_printer(request, selection);
    query_terms(request, &filter->terms);
    read_ranges(request, filter);
}

static void free_selection(void *data)
{
    struct selection *selection = data;
    buf_free(&selection->filter.terms);
    errors_free(&selection->warnings);
}

static void start(struct request *request, struct task task, const struct selection *selection,
                  const char *title)
{
    const char *lot = gs1_value(&selection->filter.wanted, "10");
    char now[CLOCK_TEXT_SIZE];
    struct buf name = {0};
    clock_format_local(clock_wall_ms(), now);
    buf_printf(&name, "%s-%s%s%.10s-%.2s%.2s%.2s", title, lot, *lot ? "-" : "", now, now + 11,
               now + 14, now + 17);
    download_start(request, task, name.data);
    buf_free(&name);
}

static void send_cases(struct request *request)
{
    static const struct download_kind kind = {sizeof(struct case_list), free_selection,
                                              REPORT_SEARCH};
    struct case_list *list = download_begin(request, &kind);
    read_selection(request, &list->selection);
    list->limit = query_limit(request);
    query_cursor(request, &list->after);
    start(request, TASK(case_list_write, list), &list->selection, "cases");
}

static void send_totals(struct request *request)
{
    static const struct download_kind kind = {sizeof(struct totals_export), free_selection,
                                              REPORT_SEARCH};
    struct totals_export *totals = download_begin(request, &kind);
    char list[sizeof totals->grouping.parts];
    read_selection(request, &totals->selection);
    if (request_parameter(request, "by", list, sizeof list))
        totals_read_grouping(list, &totals->grouping, &request->errors);
    start(request, TASK(totals_write, totals), &totals->selection, "totals");
}

static void send_epcis(struct request *request)
{
    static const struct download_kind kind = {sizeof(struct selection), free_selection,
                                              REPORT_FILE};
    struct selection *selection = download_begin(request, &kind);
    read_selection(request, selection);
    download_start(request, TASK(epcis_write, selection), "");
}

static void look_up_scans(struct request *request, store_call_done *send)
{
    query_note_scan(request, "barcode");
    query_note_scan(request, "epc");
    own_tags_look_up(request, send);
}

static void handle_cases(struct request *request)
{
    look_up_scans(request, send_cases);
}

static void handle_totals(struct request *request)
{
    look_up_scans(request, send_totals);
}

static void handle_epcis(struct request *request)
{
    look_up_scans(request, send_epcis);
}

static void free_inventory(void *data)
{
    buf_free(&((struct inventory *)data)->body);
}

/* As from a script's unset variable. Its answer would pass for a clean recall. */
static void refuse_blank_recall(struct request *request)
{
    const char *name = request_has_parameter(request, "lot") ? "lot" : "gtin";
    if (request_has_parameter(request, name))
        errors_add(&request->errors, name, "required",
                   "it is blank, so no tag would be recalled; give it, or leave it out");
}

static void handle_inventory(struct request *request)
{
    static const struct download_kind kind = {sizeof(struct inventory), free_inventory,
                                              REPORT_BRIEF};
    struct inventory *inventory = download_begin(request, &kind);
    query_goods(request, &inventory->recalled);
    if (!inventory->recalled.count && !request->errors.count)
        refuse_blank_recall(request);
    inventory->expires_before = query_date(request, "expires_before");
    if (download_take_body(request, &inventory->body))
        download_start(request, TASK(inventory_write, inventory), "");
}

#define CASE_FILTERS                                                                               \
    "gtin, sku, lot, serial, epc, barcode, tid, net_weight_kg, net_weight_lb, pallet, printer, "   \
    "meta., date_from, date_to, from, to"

const struct route case_routes[] = {
    {"GET", "/v1/cases", ROLE_READ, CASE_FILTERS ", format, limit, next", handle_cases,
     ROUTE_NO_BODY, METRICS_OTHER},
    {"GET", "/v1/totals", ROLE_READ, CASE_FILTERS ", format, by", handle_totals, ROUTE_NO_BODY,
     METRICS_OTHER},
    {"GET", "/v1/epcis", ROLE_READ, CASE_FILTERS, handle_epcis, ROUTE_NO_BODY, METRICS_OTHER},
    {"POST", "/v1/inventory", ROLE_READ, "gtin, lot, expires_before", handle_inventory,
     ROUTE_BULK_BODY, METRICS_OTHER},
    {0},
};
