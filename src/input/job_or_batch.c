#include "input/job_or_batch.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"
#include "input/csv_columns.h"
#include "input/form.h"
#include "input/job_fields.h"

enum column_kind {
    COLUMN_FIELD,
    COLUMN_FOREIGN,
    COLUMN_REFUSED, /* the column names no job field, and its error has been added already */
};

static bool open_array(struct bundle *bundle, char *start, struct errors *errors)
{
    bundle->kind = BUNDLE_ARRAY;
    bundle->next = start + 1;
    char *end = input_skip_space(bundle->next);
    bool is_whole = true;
    while (*end != ']' && is_whole && bundle->count <= BUNDLE_JOBS_MAX) {
        char *item = bundle->count++ ? input_skip_space(end + 1) : end;
        end = input_skip_to(item, ",]");
        is_whole = *end && end != item;
    }
    if (bundle->count > BUNDLE_JOBS_MAX || (is_whole && !*input_skip_space(end + 1)))
        return true;
    const char *cause = is_whole ? "more follows the array"
                        : *end   ? "a comma has no item beside it; remove the comma"
                                 : "the array does not end";
    return input_refuse_at(bundle->text.data, is_whole ? input_skip_space(end + 1) : end, cause,
                           errors);
}

static cJSON *next_item(struct bundle *bundle, struct errors *errors)
{
    char *end = input_skip_to(bundle->next, ",]");
    char saved = *end;
    *end = '\0';
    cJSON *json = input_parse_part(bundle->text.data, bundle->next, errors);
    *end = saved;
    bundle->next = end + 1;
    return json;
}

static bool open_table(struct bundle *bundle)
{
    struct table *table = table_open(bundle->text.data, fields_has);
    if (!table)
        return false;
    bundle->kind = BUNDLE_CSV;
    bundle->table = table;
    while (bundle->count <= BUNDLE_JOBS_MAX && table_next(table))
        bundle->count++;
    table_rewind(table);
    bundle->column_kinds = mem_alloc(table->header.count);
    for (size_t i = 0; i < table->header.count; i++)
        bundle->column_kinds[i] =
            fields_has(table_cell(&table->header, i)) ? COLUMN_FIELD : COLUMN_FOREIGN;
    return true;
}

/* Refuses a column that names no field, since its values may be meant for the label. */
static void refuse_column(struct table *table, size_t column, struct errors *errors)
{
    const char *name = table_cell(&table->header, column);
    struct synonym near = fields_find_meant(name);
    const char *meant = columns_find_mistaken(table, name);
    struct buf advice = {0};
    if (!*name)
        buf_add_text(&advice, "name it, or put double quotes around a value with a delimiter");
    else if (near.advice)
        buf_add_text(&advice, near.advice);
    else if (meant || near.field)
        buf_printf(&advice, "the nearest is \"%s\"", meant ? meant : near.field);
    else
        buf_printf(&advice, "remove it, or name it meta.%.60s to keep it on record", name);
    errors_add(errors, name, "unknown_field", "column %zu, \"%.60s\", names no field; %s",
               column + 1, name, advice.data);
    buf_free(&advice);
}

static cJSON *next_row(struct bundle *bundle, struct errors *errors)
{
    struct table *table = bundle->table;
    table_next(table);
    if (table->flaw) {
        errors_add(errors, "", "bad_syntax", "line %d: %s", table->row.line, table->flaw);
        return NULL;
    }
    cJSON *json = cJSON_CreateObject();
    bool is_ruined = false;
    for (size_t i = 0; i < table->header.count; i++) {
        char *kind = &bundle->column_kinds[i];
        if (*kind == COLUMN_FOREIGN && *table_cell(&table->row, i)) {
            refuse_column(table, i, errors);
            *kind = COLUMN_REFUSED;
        }
        const char *cell = *kind == COLUMN_FIELD ? columns_take_cell(table, i, errors) : "";
        is_ruined |= !cell;
        if (cell && *cell)
            cJSON_AddStringToObject(json, table_cell(&table->header, i), cell);
    }
    if (!is_ruined)
        return json;
    cJSON_Delete(json);
    return NULL;
}

static bool has_one_line(const char *text)
{
    const char *end = text + strcspn(text, "\r\n");
    return !end[strspn(end, " \t\r\n")];
}

/* Whether the text is JSON inside quotes that a shell has kept, or behind a stray first line. */
static bool is_spoiled_json(const char *start)
{
    return start[strspn(start, "'\"")] == '{' || strstr(start, "\":");
}

static bool is_joined_table(const char *start)
{
    return strpbrk(start, ",;\t") || strcasestr(start, "sku") || strcasestr(start, "gtin");
}

/* Opens a body that is no JSON object, array or CSV table: a form, or else a mistake to explain. */
static bool open_other(struct bundle *bundle, const char *start, struct errors *errors)
{
    bundle->count = 1;
    if (form_starts(start) && !text_starts_any_case(start, "sep=")) {
        bundle->kind = BUNDLE_FORM;
        return true;
    }
    if (is_spoiled_json(start))
        return true;
    if (!has_one_line(start))
        return errors_refuse(errors, "", "not_json",
                             "the body is not JSON, and as CSV it has no header with the names of "
                             "fields, such as sku,weight");
    return !is_joined_table(start) ||
           errors_refuse(
               errors, "", "not_json",
               "the body is not JSON, and as CSV it has no line ends; curl -d strips them "
               "from a file, so use --data-binary @FILE");
}

/* Tries CSV first, since a title above a table may start like a form or with a word in brackets. */
static bool open_text(struct bundle *bundle, char *start, struct errors *errors)
{
    if (!strncmp(start, "--", 2) && strcasestr(start, "form-data"))
        return errors_refuse(errors, "", "not_json",
                             "the body is multipart form data; with curl, give fields by -d, and a "
                             "file by --data-binary");
    bundle->count = 0;
    bool may_be_table = *start != '[' || text_index(TEXT_UPPER TEXT_LOWER, start[1]) >= 0;
    const char *end = start + strcspn(start, "\r\n");
    bool is_form =
        form_starts(start) && (has_one_line(start) || memchr(start, '&', (size_t)(end - start)));
    if (may_be_table && *end && !is_form && open_table(bundle))
        return !bundle->table->stray_line ||
               errors_refuse(errors, "", "bad_syntax", "line %d: " TABLE_STRAY_ROW,
                             bundle->table->stray_line);
    return *start == '[' ? open_array(bundle, start, errors) : open_other(bundle, start, errors);
}

bool bundle_open(struct buf *body, struct bundle *bundle, struct errors *errors)
{
    *bundle = (struct bundle){.count = 1, .text = *body};
    *body = (struct buf){0};
    struct buf cause = {0};
    if (!table_convert(&bundle->text, &cause)) {
        errors_add(errors, "", "not_json", "the body is %s", cause.data);
        buf_free(&cause);
        return false;
    }
    if (!input_check_text(&bundle->text, errors))
        return false;
    char *start = input_skip_space(bundle->text.data);
    return *start == '{' || open_text(bundle, start, errors);
}

void bundle_free(struct bundle *bundle)
{
    table_free(bundle->table);
    free(bundle->column_kinds);
    buf_free(&bundle->text);
    *bundle = (struct bundle){0};
}

cJSON *bundle_next(struct bundle *bundle, struct errors *errors)
{
    switch (bundle->kind) {
    case BUNDLE_FORM:
        return form_parse(bundle->text.data, errors);
    case BUNDLE_ARRAY:
        return next_item(bundle, errors);
    case BUNDLE_CSV:
        return next_row(bundle, errors);
    default:
        return input_parse_part(bundle->text.data, bundle->text.data, errors);
    }
}
