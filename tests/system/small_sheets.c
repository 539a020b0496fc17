/* Writes a workbook to stdout whose sheets hold three rows, since a full one takes half a minute.
 */
#include <stdio.h>

#include "base/text.h"
#include "report/xlsx.h"

int main(void)
{
    static const struct column columns[] = {{"n", CELL_COUNT, 0}};
    struct spool spool = {0};
    struct xlsx *book = xlsx_open(&spool, 3);
    struct xlsx_table *cases = xlsx_add_table(book, "Cases", columns, 1);
    struct xlsx_table *totals = xlsx_add_table(book, "Totals", columns, 1);
    char number[TEXT_NUMBER_SIZE];
    for (int i = 1; i <= 10; i++)
        xlsx_add_row(i <= 7 ? cases : totals, (const char *[]){text_write_number(i, number)});
    xlsx_close(book, true);
    spool_finish(&spool);
    bool is_written = !spool.error && spool_read(&spool, 0, &spool.text) &&
                      fwrite(spool.text.data, spool.text.length, 1, stdout);
    spool_free(&spool);
    return !is_written;
}
