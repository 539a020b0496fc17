#include "report/case_list.h"

#include "base/clock.h"
#include "base/json.h"
#include "base/mem.h"
#include "base/text.h"
#include "report/empty_result.h"
#include "report/totals.h"

static const struct column columns[] = {
    {"gtin", CELL_TEXT, 16},
    {"sku", CELL_TEXT, 10},
    {"description", CELL_TEXT, 28},
    {"lot", CELL_TEXT, 14},
    {"production_date", CELL_DATE, 0},
    {"packaging_date", CELL_DATE, 0},
    {"best_before_date", CELL_DATE, 0},
    {"sell_by_date", CELL_DATE, 0},
    {"expiration_date", CELL_DATE, 0},
    {"net_weight_kg", CELL_WEIGHT, 0},
    {"net_weight_lb", CELL_WEIGHT, 0},
    {"serial", CELL_TEXT, 25},
    {"epc", CELL_TEXT, 58},
    {"tid", CELL_TEXT, 28},
    {"pallet", CELL_TEXT, 20},
    {"sscc", CELL_TEXT, 20},
    {"printer", CELL_TEXT, 12},
    {"printed", CELL_TIME, 19},
    {"state", CELL_TEXT, 10},
    {"job", CELL_TEXT, 20},
    {"number", CELL_COUNT, 0},
    {"by", CELL_TEXT, 12},
    {"meta", CELL_OBJECT, 40},
};

static const char *write_meta(const struct job_texts *meta, struct buf *text)
{
    if (!meta->count)
        return "";
    cJSON *object = cJSON_CreateObject();
    for (size_t i = 0; i < meta->count; i++)
        json_add_text(object, meta->items[i].name, meta->items[i].value);
    json_write(object, text);
    return text->data;
}

static bool add_case(struct sheet *sheet, const struct case_record *record)
{
    const struct job *job = record->job;
    const struct recall_facts *facts = &record->facts;
    char dates[RECALL_DATES][RECALL_TEXT_SIZE];
    char weights[RECALL_UNITS][RECALL_TEXT_SIZE];
    char epc[BITS_HEX_SIZE];
    char printed[CLOCK_TEXT_SIZE];
    char number[TEXT_NUMBER_SIZE];
    struct buf meta = {0};
    for (int i = 0; i < RECALL_DATES; i++)
        recall_write_date(facts->dates[i], dates[i]);
    for (int unit = 0; unit < RECALL_UNITS; unit++)
        recall_write_weight(facts->net[unit], facts->decimals[unit], weights[unit]);
    bits_to_hex(&record->epc, epc);
    clock_format_local(record->printed, printed);
    /* clang-format off */
    const char *const cells[] = {
        gs1_value(&job->data, "01"), job->sku, job_text(&job->texts, "description"),
        gs1_value(&job->data, "10"), dates[0], dates[1], dates[2], dates[3], dates[4],
        weights[WEIGHT_KG], weights[WEIGHT_LB], record->serial, epc, record->tid,
        record->pallet_id, record->pallet_sscc, record->printer, printed,
        states_label[record->state], job->id, text_write_number(record->key.number, number),
        record->actor, write_meta(&job->meta, &meta),
    };
    /* clang-format on */
    _Static_assert(COUNT(cells) == COUNT(columns), "each column has its cell");
    bool is_well = sheet_add(sheet, cells);
    buf_free(&meta);
    return is_well;
}

static bool is_behind(const struct list_cursor *place, const struct list_cursor *cursor)
{
    if (place->created != cursor->created)
        return place->created > cursor->created;
    return place->key != cursor->key ? place->key > cursor->key : place->number > cursor->number;
}

/* Goes through all cases, for their count. */
static void write_page(struct case_list *list, struct sheet *sheet, cJSON *rest)
{
    struct list_cursor last = {0};
    struct buf next = {0};
    int64_t total = 0;
    struct case_walk walk;
    cases_start(&walk, sheet->book->db, &list->selection.filter, CASES_ONLY);
    for (; cases_step(&walk); total++) {
        if (next.length || !is_behind(&walk.place, &list->after))
            continue;
        if (sheet->rows == list->limit) {
            paging_write_cursor(&last, &next);
            continue;
        }
        add_case(sheet, cases_read(&walk));
        last = walk.place;
    }
    cases_end(&walk);
    if (!total)
        empty_result_explain(sheet->book->db, &list->selection, rest);
    json_add_number(rest, "total", total);
    json_add_buffer(rest, "next", &next);
}

/* totals may be NULL. */
static void write_all(const struct case_list *list, struct sheet *sheet, struct totals *totals)
{
    struct case_walk walk;
    cases_start(&walk, sheet->book->db, &list->selection.filter, CASES_ONLY);
    for (const struct case_record *record; (record = cases_next(&walk)) && add_case(sheet, record);)
        if (totals)
            totals_add(totals, record);
    cases_end(&walk);
}

void case_list_write(struct db *db, void *data)
{
    struct case_list *list = data;
    struct book book;
    struct sheet sheet;
    struct grouping grouping = {0};
    struct totals totals;
    cJSON *rest = cJSON_CreateObject();
    sheet_open_book(&book, db, &list->selection);
    sheet_start(&sheet, &book, "Cases", columns, COUNT(columns));
    if (list->selection.export.format == EXPORT_JSON) {
        write_page(list, &sheet, rest);
    } else if (list->selection.export.format == EXPORT_CSV) {
        write_all(list, &sheet, NULL);
    } else {
        totals_read_grouping("gtin, lot, pallet, sscc", &grouping, NULL);
        totals_start(&totals, &book, &grouping);
        write_all(list, &sheet, &totals);
        totals_end(&totals);
    }
    sheet_close_book(&book, rest);
}
