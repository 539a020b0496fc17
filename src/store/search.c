#include "store/search.h"

#include <sys/param.h>

#include "store/db.h"

/* ?1 the key before which to look, ?2 the printer, ?3 and ?4 the range of stored states, and ?5
 * whether the job's printer must have a hold. */
#define JOBS(index, condition)                                                                     \
    "SELECT key FROM jobs " index " WHERE key < ?1 AND " condition " AND state BETWEEN ?3 AND ?4"  \
    " AND (?5 IS NULL OR ?5 - 1 = EXISTS (SELECT 1 FROM holds WHERE printer = jobs.printer)) "     \
    "ORDER BY key DESC"

static sqlite3_stmt *query_jobs(struct db *db, const struct search *search)
{
    static const char all[] = JOBS("NOT INDEXED", "?2 IS NULL");
    static const char of_printer[] = JOBS("INDEXED BY jobs_by_printer", "printer = ?2");
    static const char in_state[] =
        JOBS("INDEXED BY jobs_by_state",
             "state = ?3 AND printer IS NOT NULL AND printer = ifnull(?2, printer)");
    static const char held[] =
        JOBS("INDEXED BY jobs_by_state", "printer IS NOT NULL AND printer = ifnull(?2, printer)");
    enum {
        EITHER,
        NOT_HELD,
        HELD
    } hold = EITHER;
    const char *sql = search->printer[0] ? of_printer : all;
    int first = search->by_state ? (int)search->state : 0;
    int last = search->by_state ? (int)search->state : JOB_STATES;
    if (search->by_state && search->state == JOB_HELD) {
        sql = held;
        first = JOB_QUEUED;
        hold = HELD;
    } else if (search->by_state && search->state != JOB_ENCODED) {
        sql = in_state;
        hold = search->state < JOB_HELD ? NOT_HELD : EITHER;
    }
    return db_query(db, sql, "lTiiI", search->cursor.key ? search->cursor.key : INT64_MAX,
                    search->printer, first, last, hold);
}

bool search_jobs(struct db *db, struct search *search)
{
    sqlite3_stmt *row = query_jobs(db, search);
    for (int count = 0; db_row(db, row); count++) {
        if (count == search->limit) {
            sqlite3_reset(row);
            return true;
        }
        struct job_record job = {0};
        search->cursor.key = sqlite3_column_int64(row, 0);
        if (records_read_job(db, search->site, search->cursor.key, &job))
            search->visit(&job, search->context);
        records_free(&job);
    }
    return false;
}

/* INDEXED BY makes a search fail, rather than crawl, if its index cannot serve it. */
#define LABELS(number, source, condition)                                                          \
    "SELECT key, created, " number " FROM " source " WHERE " condition                             \
    " AND created BETWEEN ?1 AND ?2"                                                               \
    " AND (created < ?2 OR key <= ?3) AND (?4 IS NULL OR gtin = ?4) AND (?5 IS NULL OR lot = ?5)"  \
    " AND (?6 IS NULL OR facts GLOB '*' || char(30) || '1[13567]' || ?6 || char(30) || '*')"       \
    " ORDER BY created DESC, key DESC"

static sqlite3_stmt *query_jobs_of_labels(struct db *db, const struct search *search)
{
    static const char by_claim[] =
        LABELS("number", "identities CROSS JOIN jobs ON key = job", "claim = ?7");
    static const char by_lot[] =
        LABELS("0", "jobs INDEXED BY jobs_by_lot", "lot = ?5 AND ?7 IS NULL");
    static const char by_gtin[] =
        LABELS("0", "jobs INDEXED BY jobs_by_gtin", "gtin = ?4 AND ?7 IS NULL");
    static const char by_time[] = LABELS("0", "jobs INDEXED BY jobs_by_time", "?7 IS NULL");
    const char *sql = search->claim[0] ? by_claim
                      : search->lot[0] ? by_lot
                      : search->gtin   ? by_gtin
                                       : by_time;
    const struct search_cursor *cursor = &search->cursor;
    int64_t to = search->to ? search->to : INT64_MAX;
    bool goes_on = cursor->key && cursor->created <= to;
    return db_query(db, sql, "lllLTTT", search->from, goes_on ? cursor->created : to,
                    goes_on ? cursor->key : INT64_MAX, search->gtin, search->lot, search->date,
                    search->claim);
}

/* A claim leaves the weight out, so a tag with another weight has the same claim. */
static bool has_serial(const struct job_record *job, const char *serial)
{
    const struct tag_plan *tag = &job->plan->tag;
    struct epc epc;
    return !*serial || tag->second_field ||
           (tag_complete(tag, job->labels[0].identity, &epc, NULL) &&
            !strcmp(gs1_value(&epc.data, epc.family->serial), serial));
}

/* Visits labels from that number on, as long as *room lasts; false if one did not fit. */
static bool visit_labels(struct db *db, struct search *search, struct job_record *job, int number,
                         int last, int *room)
{
    for (; number <= last && records_read_label(db, job, number); number++) {
        if (!*room)
            return false;
        if (has_serial(job, search->serial))
            search->visit(job, search->context);
        search->cursor = (struct search_cursor){job->created, job->key, number};
        --*room;
        records_forget_labels(job);
    }
    return true;
}

bool search_labels(struct db *db, struct search *search)
{
    const struct search_cursor start = search->cursor;
    int room = search->limit;
    bool more = false;
    sqlite3_stmt *row = query_jobs_of_labels(db, search);
    while (!more && db_row(db, row)) {
        struct job_record job = {0};
        int only = sqlite3_column_int(row, 2);
        if (records_read_job(db, search->site, sqlite3_column_int64(row, 0), &job)) {
            int first = MAX(only, job.key == start.key ? (int)start.number + 1 : 1);
            more = !visit_labels(db, search, &job, first, only ? only : INT32_MAX - 1, &room);
        }
        records_free(&job);
    }
    sqlite3_reset(row);
    return more;
}
