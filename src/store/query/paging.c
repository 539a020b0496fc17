#include "store/query/paging.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/mem.h"
#include "store/db/db.h"

enum {
    SLICE_ROWS_FOUND = 20,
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

struct job_record *paging_add_row(struct db *db, struct list_page *page)
{
    if (!page->room) {
        page->progress = PAGE_FULL;
        return NULL;
    }
    if (!page->job_count || page->last.key != page->looked.key) {
        page->jobs = mem_grow(page->jobs, page->job_count, sizeof *page->jobs);
        records_read_job(db, page->looked.key, &page->jobs[page->job_count++]);
    }
    page->last = page->looked;
    page->rows_found++;
    page->room--;
    return db_failed(db) ? NULL : &page->jobs[page->job_count - 1];
}

void paging_free_slice(struct list_page *page)
{
    for (size_t i = 0; i < page->job_count; i++)
        records_free(&page->jobs[i]);
    free(page->jobs);
    page->jobs = NULL;
    page->job_count = 0;
    page->rows_found = page->rows_looked = 0;
}
