#include "store/query/search.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/mem.h"
#include "store/db/db.h"

enum {
    SLICE_ROWS = 20,
    SLICE_LOOKS = 2000, /* jobs looked at, whether they match or not */
    ALL_LABELS = INT32_MAX - 1,
};

void search_write_cursor(const struct search_cursor *cursor, struct buf *out)
{
    buf_printf(out, "%" PRId64 "-%" PRId64 "-%" PRId64, cursor->created, cursor->key,
               cursor->number);
}

void search_forget(struct search *search)
{
    for (size_t i = 0; i < search->job_count; i++)
        records_free(&search->jobs[i]);
    free(search->jobs);
    search->jobs = NULL;
    search->job_count = 0;
}

/* NULL if the store has failed. */
static struct job_record *add_job(struct db *db, struct search *search, int64_t key)
{
    search->jobs = mem_grow(search->jobs, search->job_count, sizeof *search->jobs);
    struct job_record *job = &search->jobs[search->job_count++];
    return records_read_job(db, key, job) ? job : NULL;
}

/* Each query here gives every row of its index from the cursor on, and says in a column whether
 * the row matches; so no step of it can take long. INDEXED BY makes a query fail, rather than
 * crawl, if its index cannot serve it.
 *
 * ?1 is the key before which to look, ?2 the printer, ?3 and ?4 the range of stored states. */
#define JOBS(index, condition)                                                                     \
    "SELECT key, (?2 IS NULL OR printer = ?2) AND state BETWEEN ?3 AND ?4"                         \
    " FROM jobs " index " WHERE key < ?1" condition
#define JOBS_IN(state)                                                                             \
    JOBS("INDEXED BY jobs_by_state", " AND printer IS NOT NULL AND state = " state)
#define NEWEST_FIRST " ORDER BY key DESC"

static sqlite3_stmt *query_jobs(struct db *db, const struct search *search)
{
    static const char all[] = JOBS("NOT INDEXED", "") NEWEST_FIRST;
    static const char of_printer[] =
        JOBS("INDEXED BY jobs_by_printer", " AND printer = ?2") NEWEST_FIRST;
    static const char in_state[] = JOBS_IN("?3") NEWEST_FIRST;
    static const char in_either[] = JOBS_IN("?3") " UNION ALL " JOBS_IN("?4") NEWEST_FIRST;
    const char *sql = search->printer[0] ? of_printer : all;
    int first = search->by_state ? (int)search->state : 0;
    int last = search->by_state ? (int)search->state : JOB_STATES;
    if (search->by_state && search->state == JOB_HELD) {
        sql = in_either;
        first = JOB_QUEUED;
        last = JOB_PRINTING;
    } else if (search->by_state && search->state != JOB_ENCODED) {
        sql = in_state;
    }
    return db_query(db, sql, search->looked.key ? search->looked.key : INT64_MAX,
                    OR_NULL(search->printer), first, last);
}

/* Steps to the next row, unless the slice is complete. */
static bool look_further(struct db *db, struct search *search, sqlite3_stmt *row, int *looks,
                         int rows)
{
    if (search->progress != SEARCH_GOES_ON || (rows >= SLICE_ROWS && search->room) ||
        ++*looks > SLICE_LOOKS) {
        sqlite3_reset(row);
        return false;
    }
    if (!db_row(db, row))
        search->progress = SEARCH_LIST_ENDED;
    return search->progress == SEARCH_GOES_ON;
}

void search_jobs(struct db *db, void *data)
{
    struct search *search = data;
    sqlite3_stmt *row = query_jobs(db, search);
    for (int looks = 0; look_further(db, search, row, &looks, (int)search->job_count);) {
        search->looked = (struct search_cursor){.key = sqlite3_column_int64(row, 0)};
        if (!sqlite3_column_int(row, 1) ||
            (search->by_state && records_state(db, search->looked.key) != search->state))
            continue;
        if (!search->room) {
            search->progress = SEARCH_PAGE_FULL;
            continue;
        }
        add_job(db, search, search->looked.key);
        search->last = search->looked;
        search->room--;
    }
}

/* ?8 divides a date by 100 where its day is not to count. */
#define LABELS(number, source, condition)                                                          \
    "SELECT key, created, " number ", (?4 IS NULL OR gtin = ?4) AND (?5 IS NULL OR lot = ?5)"      \
    " AND (?6 IS NULL OR ?6 / ?8 IN (production_date % 1000000 / ?8,"                              \
    " packaging_date % 1000000 / ?8, best_before_date % 1000000 / ?8,"                             \
    " sell_by_date % 1000000 / ?8, expiration_date % 1000000 / ?8)),"                              \
    " iif(?9, facts, '')"                                                                          \
    " FROM " source " WHERE " condition " AND created BETWEEN ?1 AND ?2"                           \
    " AND (created < ?2 OR key <= ?3) ORDER BY created DESC, key DESC"

/* The label that has a claim, that of each pallet that has had it, and any that an operator has
 * given the same identity. */
/* clang-format off */
#define CLAIM_HOLDERS                                                                              \
    "SELECT job, number FROM identities WHERE claim = ?7"                                          \
    " UNION SELECT job, 1 FROM pallet_claims WHERE claim = ?7"                                     \
    " AND job NOT IN (SELECT job FROM identities WHERE claim = ?7)"
#define CLAIMANTS                                                                                  \
    CLAIM_HOLDERS " UNION ALL SELECT later.job, later.number FROM (" CLAIM_HOLDERS ")"             \
    " CROSS JOIN labels AS first USING (job, number) CROSS JOIN labels AS later"                   \
    " WHERE later.job = first.job AND later.number > first.number"                                 \
    " AND later.flags & 32 AND later.identity IS first.identity"
/* clang-format on */

_Static_assert(FLAG_SAME_IDENTITY == 32, "CLAIMANTS has its number");

static sqlite3_stmt *query_jobs_of_labels(struct db *db, const struct search *search)
{
    static const char by_claim[] =
        LABELS("number", "(" CLAIMANTS ") CROSS JOIN jobs ON key = job", "true") ", number";
    static const char by_lot[] =
        LABELS("0", "jobs INDEXED BY jobs_by_lot", "lot = ?5 AND ?7 IS NULL");
    static const char by_gtin[] =
        LABELS("0", "jobs INDEXED BY jobs_by_gtin", "gtin = ?4 AND ?7 IS NULL");
    static const char by_time[] = LABELS("0", "jobs INDEXED BY jobs_by_time", "?7 IS NULL");
    const char *sql = search->claim[0] ? by_claim
                      : search->lot[0] ? by_lot
                      : search->gtin   ? by_gtin
                                       : by_time;
    const struct search_cursor *cursor = &search->looked;
    int64_t to = search->to ? search->to : INT64_MAX;
    bool is_month = search->date[0] && !strcmp(search->date + 4, "00");
    bool goes_on = cursor->key && cursor->created <= to;
    return db_query(db, sql, search->from, goes_on ? cursor->created : to,
                    goes_on ? cursor->key : INT64_MAX, OR_NULL(search->gtin), OR_NULL(search->lot),
                    OR_NULL(search->date), OR_NULL(search->claim), is_month ? 100 : 1,
                    search->terms.length != 0);
}

/* A claim leaves the weight out, so a tag with another weight has the same claim. */
static bool has_serial(const struct job_record *job, const char *serial)
{
    struct summary summary;
    summary_read(job->spec, &job->setup, job->labels[0].identity, &job->labels[0].epc, &summary);
    return !strcmp(summary.serial, serial) || !strcmp(gs1_value(&summary.data, "21"), serial);
}

/* Adds the job's labels from the cursor up to that number, as far as the slice and the page have
 * room. Gives their count. */
static int add_labels(struct db *db, struct search *search, int last, int slice_room)
{
    int first = (int)search->looked.number + 1;
    int64_t highest =
        db_number(db, "SELECT max(number) FROM labels WHERE job = ?", search->looked.key);
    last = (int)MIN(last, highest);
    if (first <= last && !search->room)
        search->progress = SEARCH_PAGE_FULL;
    int count = MIN(last - first + 1, MIN(slice_room, search->room));
    struct job_record *job = count > 0 ? add_job(db, search, search->looked.key) : NULL;
    if (!job)
        return 0;
    records_read_labels(db, job, first, first + count - 1);
    if (job->label_count && search->serial[0] && !has_serial(job, search->serial))
        records_forget_labels(job);
    search->looked.number += count;
    search->last = search->looked;
    search->room -= count;
    if (search->looked.number < last && !search->room)
        search->progress = SEARCH_PAGE_FULL;
    return count;
}

void search_labels(struct db *db, void *data)
{
    struct search *search = data;
    sqlite3_stmt *row = query_jobs_of_labels(db, search);
    for (int looks = 0, rows = 0; look_further(db, search, row, &looks, rows);) {
        int64_t key = sqlite3_column_int64(row, 0);
        int only = sqlite3_column_int(row, 2);
        int64_t done = key == search->looked.key ? search->looked.number : 0;
        search->looked =
            (struct search_cursor){sqlite3_column_int64(row, 1), key, MAX(done, only - 1)};
        if (sqlite3_column_int(row, 3) && job_has_terms(db_text(row, 4), &search->terms))
            rows += add_labels(db, search, only ? only : ALL_LABELS, SLICE_ROWS - rows);
    }
}
