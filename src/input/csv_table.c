#include "input/csv_table.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"
#include "base/utf8.h"

enum {
    HEADER_ROWS = 50, /* the header is looked for in this many rows from the top */
    OPTIONS = CSV_STRICT | CSV_STRICT_FINI | CSV_APPEND_NULL,
    END_OF_FILE = '\032', /* Ctrl-Z, with which DOS programs end a file */
};

bool table_is_workbook(const struct buf *text)
{
    const char *start = buf_text(text);
    return !strncmp(start, "PK\003\004", 4) || !strncmp(start, "\320\317\021\340", 4);
}

bool table_convert(struct buf *text, struct buf *cause)
{
    if (table_is_workbook(text))
        buf_add_text(cause, "a workbook, not text; save its sheet as CSV");
    else if (utf8_convert(text))
        return true;
    else
        utf8_explain(text, cause);
    return false;
}

char *table_cell(struct table_row *row, size_t column)
{
    return row->text.data + (column < row->count ? row->starts[column] : row->text.length);
}

static void take_cell(void *cell, size_t length, void *context)
{
    struct table *table = context;
    struct table_row *row = &table->row;
    const char *text = length ? text_trim(cell) : "";
    if (row->count == TABLE_COLUMNS_MAX) {
        table->flaw = *text ? "it has more than 1,024 cells" : table->flaw;
        return;
    }
    row->starts[row->count++] = row->text.length;
    buf_add(&row->text, text, strlen(text) + 1);
}

static void end_row(int terminator, void *context)
{
    (void)terminator;
    ((struct table *)context)->is_row_whole = true;
}

static int is_space(unsigned char c)
{
    return c == ' ';
}

static void start_parser(struct table *table)
{
    csv_free(&table->parser);
    csv_init(&table->parser, OPTIONS);
    csv_set_delim(&table->parser, (unsigned char)table->delimiter);
    csv_set_space_func(&table->parser, is_space);
    csv_set_blk_size(&table->parser, 4096);
}

/* Feeds libcsv in strict mode, so that an unclosed quote cannot swallow the rows after it. A quote
 * inside a cell that does not start with one is only a character, as in 12" pizza. */
static bool feed(struct table *table, const char *text, size_t length)
{
    struct csv_parser *parser = &table->parser;
    for (;;) {
        size_t taken = csv_parse(parser, text, length, take_cell, end_row, table);
        if (taken == length)
            return true;
        if (parser->quoted)
            return false;
        csv_set_opts(parser, CSV_APPEND_NULL);
        csv_parse(parser, text + taken, 1, take_cell, end_row, table);
        csv_set_opts(parser, OPTIONS);
        text += taken + 1;
        length -= taken + 1;
    }
}

static bool feed_line(struct table *table)
{
    const char *line = table->rest;
    size_t length = strcspn(line, "\r\n");
    table->rest += length + (line[length] != '\0') + !strncmp(line + length, "\r\n", 2);
    table->line++;
    length -= !*table->rest && length && line[length - 1] == END_OF_FILE;
    return feed(table, line, length) && feed(table, "\n", 1);
}

static bool is_empty(const struct table_row *row)
{
    return row->text.length == row->count;
}

static void read_any_row(struct table *table)
{
    table->row.count = 0;
    table->row.line = table->line + 1;
    buf_truncate(&table->row.text, 0);
    table->is_row_whole = false;
    bool is_read;
    do
        is_read = feed_line(table);
    while (is_read && !table->is_row_whole && table->parser.quoted && *table->rest);
    if (is_read && !table->parser.quoted)
        return;
    table->flaw =
        "a cell starts with a quote, and does not end with one; double each quote inside it";
    start_parser(table);
}

static bool read_row(struct table *table)
{
    table->flaw = NULL;
    while (*table->rest) {
        read_any_row(table);
        if (table->flaw || !is_empty(&table->row))
            return true;
    }
    return false;
}

/* Lower-cases a column's name, and turns its spaces and hyphens into _, up to the first dot. */
static void tidy_name(char *name)
{
    for (char *at = text_lower(name); *at && *at != '.'; at++) {
        if (!strncmp(at, "\u00A0", 2))
            memmove(at, at + 1, strlen(at));
        else if (!strchr(" -\n", *at))
            continue;
        *at = '_';
    }
}

static size_t count_names(struct table_row *row, bool (*is_name)(const char *))
{
    size_t count = 0;
    for (size_t i = 0; i < row->count; i++) {
        char *name = table_cell(row, i);
        tidy_name(name);
        count += *name && is_name(name);
    }
    return count;
}

struct place {
    const char *rest;
    int line;
    char delimiter;
    size_t names;
};

static void go_to(struct table *table, struct place place)
{
    table->rest = place.rest;
    table->line = place.line;
    table->delimiter = place.delimiter;
    start_parser(table);
}

/* Sets *best to the row with the most known column names. True if no row could be better. */
static bool look_for_header(struct table *table, struct place top, bool (*is_name)(const char *),
                            struct place *best)
{
    go_to(table, top);
    for (int i = 0; i < HEADER_ROWS; i++) {
        struct place place = {table->rest, table->line, top.delimiter, 0};
        if (!read_row(table))
            break;
        place.names = table->flaw ? 0 : count_names(&table->row, is_name);
        if (place.names > best->names)
            *best = place;
        if (place.names > 1 && place.names == table->row.count)
            return true;
    }
    return false;
}

/* Writes a row's pattern, a character per cell: " " empty, "1" number, "a" text. Trims the end. */
static void write_shape(struct table_row *row, struct buf *shape)
{
    size_t length = 0;
    buf_truncate(shape, 0);
    for (size_t i = 0; i < row->count; i++) {
        const char *cell = table_cell(row, i);
        buf_add_text(shape, !*cell ? " " : text_is_all(cell, TEXT_DIGITS ".,") ? "1" : "a");
        length = *cell ? i + 1 : length;
    }
    buf_truncate(shape, length);
}

/* Whether a row above the header is more than a title: another header, or shaped like the data. */
static bool is_no_title(struct table_row *row, const char *data_shape,
                        bool (*is_name)(const char *))
{
    struct buf shape = {0};
    write_shape(row, &shape);
    size_t filled = 0;
    for (size_t i = 0; i < shape.length; i++)
        filled += shape.data[i] != ' ';
    bool is_data = strchr(data_shape, '1') && !strcmp(buf_text(&shape), data_shape);
    buf_free(&shape);
    return is_data || count_names(row, is_name) == filled;
}

/* Sets table->stray_line to the first row above the header that looks like data or a header. */
static void check_titles(struct table *table, const char *text, struct place header,
                         bool (*is_name)(const char *))
{
    struct buf data_shape = {0};
    go_to(table, header);
    read_row(table);
    if (read_row(table))
        write_shape(&table->row, &data_shape);
    go_to(table, (struct place){text, 0, header.delimiter, 0});
    while (!table->stray_line && table->rest < header.rest && read_row(table))
        if (!table->flaw && is_no_title(&table->row, buf_text(&data_shape), is_name))
            table->stray_line = table->row.line;
    buf_free(&data_shape);
}

/* Returns the delimiter that a first line such as "sep=;" names, as in Excel; else NUL. */
static char find_named_delimiter(const char *text)
{
    text += *text == '"';
    if (!text_starts_any_case(text, "sep="))
        return '\0';
    return (char)(text_index(",;\t|", text[4]) < 0 ? '\0' : text[4]);
}

struct table *table_open(const char *text, bool (*is_name)(const char *))
{
    struct table *table = mem_alloc(sizeof *table);
    buf_reserve(&table->row.text, 0);
    const char named[] = {find_named_delimiter(text), '\0'};
    struct place best = {0};
    for (const char *delimiter = *named ? named : ",;\t|"; *delimiter; delimiter++)
        if (look_for_header(table, (struct place){text, 0, *delimiter, 0}, is_name, &best))
            break;
    if (!best.names) {
        table_free(table);
        return NULL;
    }
    check_titles(table, text, best, is_name);
    go_to(table, best);
    read_row(table);
    count_names(&table->row, is_name);
    table->top = table->rest;
    table->top_line = table->line;
    table->header = table->row;
    table->row.text = (struct buf){0};
    buf_reserve(&table->row.text, 0);
    return table;
}

bool table_is_cut_off(const struct table *table)
{
    return !*table->rest && !strchr("\r\n\032", table->rest[-1]) &&
           table->row.count < table->header.count;
}

void table_rewind(struct table *table)
{
    go_to(table, (struct place){table->top, table->top_line, table->delimiter, 0});
}

void table_free(struct table *table)
{
    if (!table)
        return;
    csv_free(&table->parser);
    buf_free(&table->header.text);
    buf_free(&table->row.text);
    free(table);
}

/* Whether the current row repeats the header, as a printed list does on each page. */
static bool is_header_again(struct table *table)
{
    for (size_t i = 0; i < table->header.count; i++) {
        char name[128];
        TEXT_SET(name, table_cell(&table->row, i));
        tidy_name(name);
        if (strcmp(name, table_cell(&table->header, i)) != 0)
            return false;
    }
    return true;
}

static bool is_digits_up_to(const char *text, size_t most)
{
    return strlen(text) <= most && text_is_digits(text);
}

/* Whether a row's extra cell may come from a decimal comma, not from a trailing delimiter. */
static bool may_have_split_number(struct table *table)
{
    for (size_t i = 1; table->delimiter == ',' && i < table->row.count; i++)
        if (is_digits_up_to(table_cell(&table->row, i - 1), 3) &&
            is_digits_up_to(table_cell(&table->row, i), 3))
            return true;
    return false;
}

static bool has_surplus(struct table *table)
{
    size_t named = table->header.count;
    for (size_t i = named; i < table->row.count; i++)
        if (*table_cell(&table->row, i))
            return true;
    return table->row.count > named && may_have_split_number(table);
}

bool table_next(struct table *table)
{
    do
        if (!read_row(table))
            return false;
    while (!table->flaw && is_header_again(table));
    if (!table->flaw && has_surplus(table))
        table->flaw =
            "it has more cells than the header; put double quotes around a value that "
            "holds the delimiter, such as a decimal comma, and end the row with no delimiter";
    return true;
}
