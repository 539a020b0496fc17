#include "store/query/job_list.h"

#include "store/db/db.h"

/* A query for jobs returns every row of its index from the cursor on, and says in a column whether
 * the row matches, so that no step can take long. INDEXED BY makes it fail, rather than crawl, if
 * the index cannot serve it. ?1 is the cursor's key, ?2 the printer, ?3 to ?4 the stored states. */
#define JOBS(index, condition)                                                                     \
    "SELECT key, (?2 IS NULL OR printer = ?2) AND state BETWEEN ?3 AND ?4"                         \
    " FROM jobs " index " WHERE key < ?1" condition
#define JOBS_IN(state)                                                                             \
    JOBS("INDEXED BY jobs_by_state", " AND printer IS NOT NULL AND state = " state)
#define NEWEST_FIRST " ORDER BY key DESC"

static sqlite3_stmt *start_query(struct db *db, const struct job_list *list)
{
    static const char all[] = JOBS("NOT INDEXED", "") NEWEST_FIRST;
    static const char of_printer[] =
        JOBS("INDEXED BY jobs_by_printer", " AND printer = ?2") NEWEST_FIRST;
    static const char in_state[] = JOBS_IN("?3") NEWEST_FIRST;
    static const char in_either[] = JOBS_IN("?3") " UNION ALL " JOBS_IN("?4") NEWEST_FIRST;
    const char *sql = list->printer[0] ? of_printer : all;
    int first = list->by_state ? (int)list->state : 0;
    int last = list->by_state ? (int)list->state : JOB_STATES;
    if (list->by_state && list->state == JOB_HELD) {
        sql = in_either;
        first = JOB_QUEUED;
        last = JOB_PRINTING;
    } else if (list->by_state && list->state != JOB_ENCODED) {
        sql = in_state;
    }
    int64_t before = list->page.looked.key;
    return db_query(db, sql, before ? before : INT64_MAX, OR_NULL(list->printer), first, last);
}

void job_list_read_slice(struct db *db, struct job_list *list)
{
    for (sqlite3_stmt *row = start_query(db, list); paging_step(db, &list->page, row);) {
        int64_t key = sqlite3_column_int64(row, 0);
        list->page.looked = (struct list_cursor){.key = key};
        /* JOB_HELD is never stored, so SQL cannot test for it; jobs_state() works it out. */
        if (sqlite3_column_int(row, 1) && (!list->by_state || jobs_state(db, key) == list->state))
            paging_add_row(db, &list->page);
    }
}
