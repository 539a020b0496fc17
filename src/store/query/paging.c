#include "store/query/paging.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/mem.h"
#include "store/db/db.h"

enum {
    SLICE_ROWS_FOUND = 10,
    SLICE_ROWS_LOOKED = 1000,
};

void paging_write_cursor(const struct list_cursor *cursor, struct buf *out)
{
    buf_printf(out, "%" PRId64 "-%" PRId64 "-%" PRId64, cursor->created, cursor->key,
               cursor->number);
}

bool paging_step(struct db *db, struct list_page *page, sqlite3_stmt *row)
{
    if (page->progress != PAGE_UNFINISHED || (page->rows_found >= SLICE_ROWS_FOUND && page->room) ||
        ++page->rows_looked > SLICE_ROWS_LOOKED)
        sqlite3_reset(row);
    else if (db_row(db, row))
        return true;
    else
        page->progress = PAGE_ENDS_LIST;
    return false;
}

void paging_add_row(struct db *db, struct list_page *page)
{
    if (!page->room) {
        page->progress = PAGE_FULL;
        return;
    }
    page->rows = mem_grow(page->rows, page->rows_found, sizeof *page->rows);
    struct job_label *row = &page->rows[page->rows_found++];
    jobs_read(db, page->looked.key, &row->job);
    if (page->looked.number)
        labels_read(db, page->looked.key, (int)page->looked.number, &row->label);
    page->last = page->looked;
    page->room--;
}

void paging_free_slice(struct list_page *page)
{
    for (size_t i = 0; i < page->rows_found; i++)
        jobs_free(&page->rows[i].job);
    free(page->rows);
    page->rows = NULL;
    page->rows_found = 0;
    page->rows_looked = 0;
}
