#include "input/date_input.h"

#include <stdio.h>

#include "base/clock.h"
#include "gs1/scanned.h"
#include "gs1/spelling.h"
#include "job/shelf_life.h"

enum {
    LOT = FIELD_DATA + DATA_LOT,
    PRODUCTION = FIELD_DATA + DATA_PRODUCTION,
    PACKAGING = FIELD_DATA + DATA_PACKAGING,
    LAST_DATE = FIELD_DATA + DATA_EXPIRATION,
    NOT_VALID = -1,
};

static bool read_span(const struct draft *draft, int field, struct shelf_life_span *span)
{
    const char *text = input_text(&draft->fields[field], NULL);
    return text && shelf_life_read_span(text, span);
}

static const char *find_pattern(const struct draft *draft)
{
    const char *lot = input_text(&draft->fields[LOT], NULL);
    return lot && strlen(lot) <= SCANNED_LENGTH_MAX && shelf_life_is_pattern(lot) ? lot : NULL;
}

bool date_input_is_open(const struct draft *draft)
{
    for (int field = PRODUCTION; field <= LAST_DATE; field++)
        if (read_span(draft, field, &(struct shelf_life_span){0}))
            return true;
    return find_pattern(draft) != NULL;
}

/* The day that the job gives for that field, however it does so; 0 if it gives none yet. */
static int find_day(const struct draft *draft, int field)
{
    const struct input_field *fields = draft->fields;
    if (read_span(draft, field, &(struct shelf_life_span){0}))
        return 0;
    struct gs1_data data = {0};
    const char *code = data_input_code(fields[field].name);
    const char *text = input_text(&fields[field], NULL);
    char date[AI_VALUE_SIZE];
    int year = draft->today / 10000;
    if (text && spelling_date(text, year, date, "", NULL))
        gs1_add(&data, code, date, "", NULL);
    else if (text || fields[FIELD_DATA + DATA_AIS].item || fields[FIELD_DATA + DATA_GS1].item)
        draft_list_elements(draft, &data);
    const struct gs1_element *element = gs1_find(&data, code);
    if (!element)
        return 0;
    return element->value[0] ? spelling_full_date(element->value, year) : NOT_VALID;
}

/* The day that dates and the lot count from. */
static int find_base(const struct draft *draft)
{
    int day = find_day(draft, PACKAGING);
    day = day ? day : find_day(draft, PRODUCTION);
    return day ? day : draft->today;
}

/* A base that is not valid has an error of its own. */
static bool check_base(const struct draft *draft, int field, int base)
{
    return base != NOT_VALID &&
           (base % 100 ||
            errors_refuse(draft->errors, draft->fields[field].name, "bad_date",
                          "\"%.40s\" counts from the day of packaging or production, and the job "
                          "gives only its month; give the day",
                          draft->fields[field].item->valuestring));
}

static void count_from(struct draft *draft, int field, int base, const struct shelf_life_span *span)
{
    int day = check_base(draft, field, base) ? shelf_life_add(base, span) : 0;
    char text[CLOCK_TEXT_SIZE];
    snprintf(text, sizeof text, "%04d-%02d-%02d", day / 10000, day / 100 % 100, day % 100);
    draft_set(draft, field, day ? text : NULL);
}

static void fill_pattern(struct draft *draft, int base)
{
    const char *pattern = find_pattern(draft);
    if (!pattern)
        return;
    struct buf lot = {0};
    bool is_made = check_base(draft, LOT, base) &&
                   shelf_life_write_lot(pattern, base, &draft->job->meta, draft->trial ? "X" : NULL,
                                        &lot, draft->errors);
    draft_set(draft, LOT, is_made ? lot.data : NULL);
    buf_free(&lot);
}

void date_input_work_out(struct draft *draft)
{
    struct shelf_life_span span;
    for (int field = PRODUCTION; field <= LAST_DATE; field++)
        if (read_span(draft, field, &span) && span.is_from_today)
            count_from(draft, field, draft->today, &span);
    for (int field = PRODUCTION; field <= PACKAGING; field++)
        if (read_span(draft, field, &span))
            count_from(draft, field, find_base(draft), &span);
    int base = find_base(draft);
    for (int field = PACKAGING + 1; field <= LAST_DATE; field++)
        if (read_span(draft, field, &span))
            count_from(draft, field, base, &span);
    fill_pattern(draft, base);
}

void date_input_advise(const struct draft *draft)
{
    struct errors *errors = draft->errors;
    for (int field = PRODUCTION; field <= LAST_DATE; field++) {
        const char *text = input_text(&draft->fields[field], NULL);
        for (size_t i = 0; text && i < errors->count; i++)
            if (!strcmp(errors->items[i].field, draft->fields[field].name) &&
                !strcmp(errors->items[i].code, "bad_date") &&
                !spelling_has_date_shape(text, clock_year()))
                errors_extend(errors, i, ", or as today, 21 days, 6 weeks or 18 months");
    }
}
