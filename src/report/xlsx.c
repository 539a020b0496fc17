#include "report/xlsx.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/queue.h>
#include <xlsxwriter.h>

#include "base/clock.h"
#include "base/mem.h"
#include "base/text.h"
#include "job/recall.h"

enum {
    ROWS_BETWEEN_CHECKS = 4096,
    EXCEL_DAY_ZERO = 18991230,
};

enum style {
    STYLE_WEIGHT, /* and one for each count of decimals */
    STYLE_TEXT = WEIGHT_DECIMALS_MAX + 1,
    STYLE_DAY,
    STYLE_MONTH,
    STYLE_TIME,
    STYLE_HEADER,
    STYLES,
};

static const char *const number_formats[STYLES] = {
    "0",       "0.0", "0.00",       "0.000",   "0.0000",
    "0.00000", "@",   "yyyy-mm-dd", "yyyy-mm", "yyyy-mm-dd hh:mm:ss",
    "@"};

struct xlsx_table {
    SLIST_ENTRY(xlsx_table) link;
    struct xlsx *book;
    const char *name;
    const struct column *columns;
    lxw_col_t column_count;
    lxw_worksheet *sheet; /* its last */
    int sheets;
    lxw_row_t rows; /* on that */
};

struct xlsx {
    struct spool *spool;
    lxw_row_t rows_per_sheet;
    lxw_workbook *workbook;
    lxw_format *styles[STYLES];
    SLIST_HEAD(, xlsx_table) tables;
    struct buf text;
};

static void check(struct xlsx *book, bool is_well)
{
    if (!is_well && !book->spool->error)
        book->spool->error = errno ? errno : EIO;
}

struct xlsx *xlsx_open(struct spool *spool, int rows_per_sheet)
{
    struct xlsx *book = mem_alloc(sizeof *book);
    book->spool = spool;
    book->rows_per_sheet = (lxw_row_t)rows_per_sheet;
    lxw_workbook_options options = {.constant_memory = true, .tmpdir = (char *)spool_folder()};
    if (spool_check_room(spool, 0) && spool_name_file(spool, &book->text))
        book->workbook = workbook_new_opt(book->text.data, &options);
    check(book, book->workbook);
    for (int style = 0; !spool->error && style < STYLES; style++) {
        book->styles[style] = workbook_add_format(book->workbook);
        format_set_num_format(book->styles[style], number_formats[style]);
    }
    if (!spool->error)
        format_set_bold(book->styles[STYLE_HEADER]);
    return book;
}

/* A workbook reads _x0041_ as A, and XML has no room for U+FFFE and U+FFFF (ECMA-376, ST_Xstring).
 * The library escapes control characters alone. */
static const char *escape(const char *text, struct buf *out)
{
    if (!strpbrk(text, "_\xEF"))
        return text;
    buf_truncate(out, 0);
    for (const char *at = text; *at; at++) {
        if (!strncmp(at, "_x", 2) && strspn(at + 2, TEXT_DIGITS "ABCDEFabcdef") == 4 &&
            at[6] == '_') {
            buf_add_text(out, "_x005F_");
        } else if (!strncmp(at, "\xEF\xBF\xBE", 3) || !strncmp(at, "\xEF\xBF\xBF", 3)) {
            at += 2;
            buf_add_text(out, *at == '\xBE' ? "_xFFFE_" : "_xFFFF_");
        } else {
            buf_add_char(out, *at);
        }
    }
    return out->data;
}

static void start_sheet(struct xlsx_table *table)
{
    struct xlsx *book = table->book;
    buf_truncate(&book->text, 0);
    buf_add_text(&book->text, table->name);
    if (table->sheets++)
        buf_printf(&book->text, " %d", table->sheets);
    table->rows = 0;
    table->sheet = workbook_add_worksheet(book->workbook, book->text.data);
    check(book, table->sheet);
    if (!table->sheet)
        return;
    worksheet_freeze_panes(table->sheet, 1, 0);
    worksheet_ignore_errors(table->sheet, LXW_IGNORE_NUMBER_STORED_AS_TEXT, "A1:XFD1048576");
    for (lxw_col_t i = 0; i < table->column_count; i++) {
        const struct column *column = &table->columns[i];
        /* A filter's button takes three characters. */
        int least = (int)strlen(column->name) + 3;
        worksheet_set_column(table->sheet, i, i, column->width > least ? column->width : least,
                             NULL);
        worksheet_write_string(table->sheet, 0, i, escape(column->name, &book->text),
                               book->styles[STYLE_HEADER]);
    }
}

static void end_sheet(const struct xlsx_table *table)
{
    worksheet_autofilter(table->sheet, 0, 0, table->rows, (lxw_col_t)(table->column_count - 1));
}

struct xlsx_table *xlsx_add_table(struct xlsx *book, const char *name, const struct column *columns,
                                  size_t count)
{
    struct xlsx_table *table = mem_alloc(sizeof *table);
    *table = (struct xlsx_table){
        .book = book, .name = name, .columns = columns, .column_count = (lxw_col_t)count};
    SLIST_INSERT_HEAD(&book->tables, table, link);
    if (!book->spool->error)
        start_sheet(table);
    return table;
}

static int read_part(const char *text, size_t at)
{
    return (int)text_digits_value(text + at, 2);
}

/* In days, as a spreadsheet counts time. */
static double read_moment(const char *text, enum style style)
{
    int date = 10000 * (int)text_digits_value(text, 4) + 100 * read_part(text, 5);
    date += style == STYLE_MONTH ? 0 : read_part(text, 8);
    double days = clock_days_between(EXCEL_DAY_ZERO, recall_day(date));
    if (style != STYLE_TIME)
        return days;
    return days + (3600 * read_part(text, 11) + 60 * read_part(text, 14) + read_part(text, 17)) /
                      (CLOCK_DAY_MS / 1000.0);
}

static lxw_error write_cell(const struct xlsx_table *table, lxw_col_t place, const char *text)
{
    struct xlsx *book = table->book;
    enum cell_kind kind = table->columns[place].kind;
    if (kind == CELL_TEXT || kind == CELL_OBJECT)
        return worksheet_write_string(table->sheet, table->rows, place, escape(text, &book->text),
                                      book->styles[STYLE_TEXT]);
    if (kind == CELL_COUNT || kind == CELL_WEIGHT) {
        const char *point = strchr(text, '.');
        return worksheet_write_number(table->sheet, table->rows, place, strtod(text, NULL),
                                      book->styles[STYLE_WEIGHT + (point ? strlen(point + 1) : 0)]);
    }
    enum style style = kind == CELL_TIME ? STYLE_TIME : text[7] ? STYLE_DAY : STYLE_MONTH;
    return worksheet_write_number(table->sheet, table->rows, place, read_moment(text, style),
                                  book->styles[style]);
}

void xlsx_add_row(struct xlsx_table *table, const char *const *cells)
{
    struct xlsx *book = table->book;
    if (!book->spool->error && table->rows == book->rows_per_sheet) {
        end_sheet(table);
        start_sheet(table);
    }
    if (book->spool->error)
        return;
    if (++table->rows % ROWS_BETWEEN_CHECKS == 0)
        spool_check_room(book->spool, 0);
    for (lxw_col_t i = 0; i < table->column_count; i++)
        check(book, !*cells[i] || !write_cell(table, i, cells[i]));
}

/* The library heeds no failure of its temporary files, and copies each once more as it closes. */
static void check_sheets(struct xlsx *book)
{
    int64_t size = 0;
    lxw_worksheet *sheet;
    LXW_FOREACH_WORKSHEET(sheet, book->workbook)
    {
        check(book, !fflush(sheet->optimize_tmpfile) && !ferror(sheet->optimize_tmpfile));
        size += ftello(sheet->optimize_tmpfile);
    }
    spool_check_room(book->spool, size + size / 4);
    book->workbook->options.use_zip64 = size > INT32_MAX;
}

/* Only workbook_close() closes the temporary files. */
static void discard(lxw_workbook *workbook)
{
    lxw_worksheet *sheet;
    LXW_FOREACH_WORKSHEET(sheet, workbook)
    {
        fclose(sheet->optimize_tmpfile);
    }
    lxw_workbook_free(workbook);
}

void xlsx_close(struct xlsx *book, bool is_wanted)
{
    for (struct xlsx_table *table; (table = SLIST_FIRST(&book->tables));) {
        if (table->sheet)
            end_sheet(table);
        SLIST_REMOVE_HEAD(&book->tables, link);
        free(table);
    }
    if (is_wanted && !book->spool->error)
        check_sheets(book);
    if (is_wanted && !book->spool->error)
        check(book, !workbook_close(book->workbook));
    else if (book->workbook)
        discard(book->workbook);
    buf_free(&book->text);
    free(book);
}
