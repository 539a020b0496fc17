/* Pages of a list, and the cursors between them. A page of jobs or labels is read in slices, each
 * of which takes little time and memory, however many rows there are to look through. */
#ifndef STORE_QUERY_PAGING_H
#define STORE_QUERY_PAGING_H

#include "store/record/labels.h"

struct sqlite3_stmt;

/* A place in a list; all zeros at its start. */
struct list_cursor {
    int64_t created;
    int64_t key;
    int64_t number;
};

/* Writes the cursor as an answer's "next". */
void paging_write_cursor(const struct list_cursor *cursor, struct buf *out);

enum page_progress {
    PAGE_UNFINISHED,
    PAGE_FULL, /* and another row follows */
    PAGE_ENDS_LIST,
};

struct list_page {
    int room;                  /* rows that the page can still take */
    struct list_cursor looked; /* the last row looked at, after which the next slice starts */
    struct list_cursor last;   /* the last row found, after which the next page starts */
    enum page_progress progress;
    /* The current slice. In a list of jobs, the rows have no label. */
    struct job_label *rows;
    size_t rows_found;
    int rows_looked;
};

/* Steps the statement to its next row. Returns false, with it reset, when the slice is complete. */
bool paging_step(struct db *db, struct list_page *page, struct sqlite3_stmt *row);

/* Counts the row at page->looked as found, and adds it to the slice unless the page is full. */
void paging_add_row(struct db *db, struct list_page *page);

/* Call this after each slice. */
void paging_free_slice(struct list_page *page);

#endif
