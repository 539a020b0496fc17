/* The cases that a filter finds, as a table: a row for each case, or totals by group. */
#include <stdlib.h>

#include "base/clock.h"
#include "base/json.h"
#include "base/mem.h"
#include "base/text.h"
#include "report/export.h"
#include "report/table_writer.h"
#include "store/query/label_by_scan.h"
#include "store/query/tally.h"
#include "store/record/pallets.h"

static void explain_pallet(struct db *db, struct selection *selection)
{
    const struct case_filter *filter = &selection->filter;
    struct pallet_record pallet;
    if (filter->pallet_name[0])
        pallets_look_up(db, filter->pallet_name, &pallet, &selection->warnings);
    else
        pallets_read(db, filter->pallet, &pallet);
    if (pallet.state == PALLET_BROKEN)
        errors_add(&selection->warnings, "pallet", "pallet_broken",
                   "pallet %s has been broken up; /v1/epcis has the cases that it was closed with",
                   pallet.id);
}

static void explain_label(struct db *db, struct selection *selection, cJSON *answer)
{
    struct case_walk walk;
    cases_start(&walk, db, &selection->filter, CASES_AND_OTHERS);
    const struct case_record *label = cases_next(&walk);
    if (label) {
        const char *fate = label_by_scan_rejection(db, label);
        const char *lot = gs1_value(&label->job->data, "10");
        errors_add(&selection->warnings, "", "not_a_case",
                   "label %d of job %s%s%s matches, but is %s, and no case", label->key.number,
                   label->job->id, *lot ? ", lot " : "", lot,
                   fate ? fate : states_label[label->state]);
        cJSON *other = cJSON_AddObjectToObject(answer, "other_label");
        json_add_text(other, "job", label->job->id);
        json_add_number(other, "number", label->key.number);
    }
    cases_end(&walk);
}

/* Adds a warning that says why no case was found, if the store shows a reason. */
static void explain_empty_result(struct db *db, struct selection *selection, cJSON *answer)
{
    const struct case_filter *filter = &selection->filter;
    if (filter->pallet)
        explain_pallet(db, selection);
    else if (!filter->claim[0] &&
             (gs1_find(&filter->wanted, "02") || gs1_find(&filter->wanted, "37")))
        errors_add(&selection->warnings, "barcode", "not_a_case",
                   "this is a part of a pallet's label; scan its SSCC, which starts with (00)");
    else if (filter->wanted.count || filter->tid[0])
        explain_label(db, selection, answer);
}

/* Ends each value in the text that names a group of totals. It sorts first, and is in no value. */
#define END "\001"

enum {
    HOUR_MS = 3600000,
    MOMENT_DIGITS = 15,
};

enum kind {
    DAY,
    HOUR,
    PRINTER,
    GTIN,
    SKU,
    LOT,
    PALLET,
    SSCC,
    STATE,
    META,
};

static const struct column kinds[] = {
    [DAY] = {"day", CELL_DATE, 11},         [HOUR] = {"hour", CELL_TIME, 19},
    [PRINTER] = {"printer", CELL_TEXT, 12}, [GTIN] = {"gtin", CELL_TEXT, 16},
    [SKU] = {"sku", CELL_TEXT, 12},         [LOT] = {"lot", CELL_TEXT, 16},
    [PALLET] = {"pallet", CELL_TEXT, 20},   [SSCC] = {"sscc", CELL_TEXT, 20},
    [STATE] = {"state", CELL_TEXT, 10},     [META] = {"meta.", CELL_TEXT, 16},
};

struct totals {
    const struct grouping *grouping;
    struct column columns[TOTALS_PARTS_MAX + 2 + RECALL_UNITS];
    struct sheet sheet;
    struct tally tally;
    struct buf key;
};

static void add_part(const char *name, struct grouping *grouping, struct errors *errors)
{
    size_t kind = 0;
    while (kind < META && strcmp(kinds[kind].name, name) != 0)
        kind++;
    for (size_t i = 0; i < grouping->count; i++)
        if (!strcmp(grouping->parts[i].name, name))
            return;
    struct grouping_part part = {.kind = &kinds[kind]};
    bool is_meta = text_starts_any_case(name, "meta.") && name[strlen("meta.")];
    if ((kind == META && !is_meta) || !TEXT_SET(part.name, name))
        errors_add(errors, "by", "bad_value",
                   "\"%.40s\" must be one of: day, hour, printer, gtin, sku, lot, pallet, sscc, "
                   "state, meta.NAME",
                   name);
    else if (grouping->count == TOTALS_PARTS_MAX)
        errors_add(errors, "by", "too_many", "it takes at most %d names", TOTALS_PARTS_MAX);
    else
        grouping->parts[grouping->count++] = part;
}

void case_tables_read_grouping(const char *list, struct grouping *grouping, struct errors *errors)
{
    char *copy = text_lower(mem_copy_string(list));
    char *position;
    for (char *name = strtok_r(copy, ", ", &position); name; name = strtok_r(NULL, ", ", &position))
        add_part(name, grouping, errors);
    free(copy);
}

static void start_totals(struct totals *totals, struct book *book, const struct grouping *grouping)
{
    *totals = (struct totals){.grouping = grouping};
    struct column *column = totals->columns;
    for (size_t i = 0; i < grouping->count; i++) {
        *column = *grouping->parts[i].kind;
        column++->name = grouping->parts[i].name;
    }
    *column++ = (struct column){"cases", CELL_COUNT, 0};
    for (int unit = 0; unit < RECALL_UNITS; unit++)
        *column++ = (struct column){recall_weights[unit].name, CELL_WEIGHT, 0};
    *column++ = (struct column){"unweighed", CELL_COUNT, 0};
    table_writer_add_sheet(&totals->sheet, book, "Totals", totals->columns,
                           (size_t)(column - totals->columns));
    tally_start(&totals->tally, book->db);
}

/* Returns a case's value in one grouping column. An hour is given as the ms since 1970 at its
 * start, not as local time, since local clocks repeat an hour in autumn. */
static const char *find_value(const struct grouping_part *part, const struct case_record *record,
                              const struct config *config, char room[RECALL_TEXT_SIZE])
{
    switch (part->kind - kinds) {
    case DAY:
        return recall_write_date(clock_working_day(record->printed, config->day_starts), room);
    case HOUR: {
        int64_t shown = record->printed + 1000L * clock_offset(record->printed);
        text_put_digits(room, MOMENT_DIGITS, (uint64_t)(record->printed - shown % HOUR_MS));
        return room;
    }
    case PRINTER:
        return record->printer;
    case GTIN:
        return gs1_value(&record->job->data, "01");
    case SKU:
        return record->job->sku;
    case LOT:
        return gs1_value(&record->job->data, "10");
    case PALLET:
        return record->pallet_id;
    case SSCC:
        return record->pallet_sscc;
    case STATE:
        return states_label[record->state];
    default:
        return job_text(&record->job->meta, part->name + strlen("meta."));
    }
}

static void add_to_totals(struct totals *totals, const struct case_record *record)
{
    const struct config *config = totals->sheet.book->selection->export.config;
    char room[RECALL_TEXT_SIZE];
    buf_truncate(&totals->key, 0);
    for (size_t i = 0; i < totals->grouping->count; i++) {
        buf_add_text(&totals->key, find_value(&totals->grouping->parts[i], record, config, room));
        buf_add_text(&totals->key, END);
    }
    tally_add(&totals->tally, &totals->key, &record->facts);
}

static bool write_group(struct totals *totals)
{
    const struct amount *amount = &totals->tally.amount;
    const char *cells[COUNT(totals->columns)];
    const char **cell = cells;
    char hour[CLOCK_TEXT_SIZE];
    char *rest = totals->tally.key.data;
    for (size_t i = 0; i < totals->grouping->count; i++, cell++) {
        *cell = strsep(&rest, END);
        if (totals->grouping->parts[i].kind != &kinds[HOUR])
            continue;
        clock_format_local((int64_t)text_digits_value(*cell, MOMENT_DIGITS), hour);
        *cell = hour;
    }
    char counts[2][RECALL_TEXT_SIZE];
    char sums[RECALL_UNITS][RECALL_TEXT_SIZE];
    *cell++ = text_write_number(amount->cases, counts[0]);
    for (int unit = 0; unit < RECALL_UNITS; unit++)
        *cell++ = contents_write_sum(amount, unit, sums[unit]);
    *cell = text_write_number(amount->unweighed, counts[1]);
    return table_writer_add_row(&totals->sheet, cells);
}

static void write_groups(struct totals *totals)
{
    while (tally_next(&totals->tally) && write_group(totals))
        continue;
    /* Ungrouped totals always have one row, even when no case was found. */
    if (!totals->grouping->count && !totals->sheet.rows)
        write_group(totals);
    tally_end(&totals->tally);
    buf_free(&totals->key);
}

static const struct column case_columns[] = {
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
    _Static_assert(COUNT(cells) == COUNT(case_columns), "each column has its cell");
    bool is_ok = table_writer_add_row(sheet, cells);
    buf_free(&meta);
    return is_ok;
}

static bool is_after(const struct list_cursor *place, const struct list_cursor *cursor)
{
    if (place->created != cursor->created)
        return place->created > cursor->created;
    return place->key != cursor->key ? place->key > cursor->key : place->number > cursor->number;
}

/* Writes one page of cases as JSON, but reads all matching cases, to count them for "total". */
static void write_page(struct case_list *list, struct sheet *sheet, cJSON *rest)
{
    struct list_cursor last = {0};
    struct buf next = {0};
    int64_t total = 0;
    struct case_walk walk;
    cases_start(&walk, sheet->book->db, &list->selection.filter, CASES_ONLY);
    for (; cases_step(&walk); total++) {
        if (next.length || !is_after(&walk.place, &list->after))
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
        explain_empty_result(sheet->book->db, &list->selection, rest);
    json_add_number(rest, "total", total);
    json_add_buffer(rest, "next", &next);
}

/* Adds each matching case to `rows` and `totals` (either may be NULL). Returns how many matched. */
static int64_t add_all(const struct book *book, struct sheet *rows, struct totals *totals)
{
    struct case_walk walk;
    int64_t count = 0;
    cases_start(&walk, book->db, &book->selection->filter, CASES_ONLY);
    for (const struct case_record *record; (record = cases_next(&walk)); count++) {
        if (rows && !add_case(rows, record))
            break;
        if (totals)
            add_to_totals(totals, record);
    }
    cases_end(&walk);
    return count;
}

void case_tables_write_list(struct db *db, struct case_list *list)
{
    struct book book;
    struct sheet sheet;
    struct grouping grouping = {0};
    struct totals totals;
    cJSON *rest = cJSON_CreateObject();
    table_writer_open(&book, db, &list->selection);
    table_writer_add_sheet(&sheet, &book, "Cases", case_columns, COUNT(case_columns));
    if (list->selection.export.format == EXPORT_JSON) {
        write_page(list, &sheet, rest);
    } else if (list->selection.export.format == EXPORT_CSV) {
        add_all(&book, &sheet, NULL);
    } else {
        case_tables_read_grouping("gtin, lot, pallet, sscc", &grouping, NULL);
        start_totals(&totals, &book, &grouping);
        add_all(&book, &sheet, &totals);
        write_groups(&totals);
    }
    table_writer_close(&book, rest);
}

void case_tables_write_totals(struct db *db, struct totals_export *export)
{
    struct book book;
    struct totals totals;
    table_writer_open(&book, db, &export->selection);
    start_totals(&totals, &book, &export->grouping);
    cJSON *rest = cJSON_CreateObject();
    if (!add_all(&book, NULL, &totals))
        explain_empty_result(db, &export->selection, rest);
    write_groups(&totals);
    table_writer_close(&book, rest);
}
