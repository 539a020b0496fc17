#include "store/identities.h"

#include "label/label.h"
#include "label/rfid.h"
#include "store/db.h"

enum attempt {
    TAKEN,
    ALREADY_USED,
    DOES_NOT_FIT
};

/* Tries the identity that the record holds. claim is left with its text. */
static enum attempt try_identity(struct db *db, const struct job_record *job,
                                 struct label_record *record, char claim[TAG_CLAIM_SIZE])
{
    struct label label;
    bool fits =
        label_build(&label, job->plan, record->identity, NULL, NULL) && rfid_fits(&label, NULL);
    label_free(&label);
    if (!fits)
        return DOES_NOT_FIT;
    record->epc = label.bits;
    if (!label.epc.family)
        return TAKEN;
    tag_claim(&label.epc, claim);
    return db_run(db, "INSERT OR IGNORE INTO identities VALUES (?, ?, ?)", "tli", claim, job->key,
                  record->number)
               ? TAKEN
               : ALREADY_USED;
}

static bool check_unused(struct db *db, const char *claim, const char *field, struct faults *faults)
{
    bool is_unused = true;
    sqlite3_stmt *holder = db_query(
        db, "SELECT id, number FROM identities LEFT JOIN jobs ON key = job WHERE claim = ?", "t",
        claim);
    while (db_row(db, holder))
        is_unused = faults_add(faults, field, "identity_used",
                               "the identity given in %s is that of label %d of %s%s (whatever the "
                               "weight), and no two "
                               "labels may share one; give another, or let the daemon issue one",
                               field, sqlite3_column_int(holder, 1),
                               *db_text(holder, 0) ? "job " : "a job that has been pruned",
                               db_text(holder, 0));
    return is_unused;
}

static bool take_own(struct db *db, const struct job_record *job, struct label_record *record,
                     struct faults *faults)
{
    const struct tag_plan *tag = &job->plan->tag;
    char claim[TAG_CLAIM_SIZE] = "";
    memcpy(record->identity, tag->own, sizeof record->identity);
    if (try_identity(db, job, record, claim) == TAKEN)
        return true;
    check_unused(db, claim, tag->own_field, faults);
    return false;
}

/* The counter skips whatever a caller has used as its own. */
static bool take_next(struct db *db, const struct job_record *job, struct label_record *record,
                      int64_t *counter)
{
    const struct plan *plan = job->plan;
    enum attempt attempt = ALREADY_USED;
    char claim[TAG_CLAIM_SIZE];
    while (attempt == ALREADY_USED && !db_failed(db) &&
           issue_format(plan->tag.kind, plan->setup.prefix, db->node, ++*counter, record->identity))
        attempt = try_identity(db, job, record, claim);
    return attempt == TAKEN;
}

static bool take_issued(struct db *db, const struct job_record *job, struct label_record *labels,
                        size_t count, struct faults *faults)
{
    char name[TAG_CLAIM_SIZE];
    tag_counter(&job->plan->tag, &job->plan->setup, name);
    int64_t counter = db_number(db, "SELECT last FROM counters WHERE name = ? AND node = ?", "ti",
                                name, db->node);
    for (size_t i = 0; i < count; i++)
        if (!take_next(db, job, &labels[i], &counter))
            return faults_add(
                faults, "quantity", "identities_exhausted",
                "this node has only %zu more identities that fit this tag and barcode; "
                "use a new lot, date or company prefix, or leave room for a longer serial",
                i);
    db_run(db, "INSERT OR REPLACE INTO counters VALUES (?, ?, ?)", "til", name, db->node, counter);
    return true;
}

static bool take_for_tags(struct db *db, const struct job_record *job, struct label_record *labels,
                          size_t count, struct faults *faults)
{
    if (job->plan->tag.own_field)
        return take_own(db, job, labels, faults);
    if (job->plan->tag.kind == ISSUE_NONE)
        return true;
    /* A single label has written nothing when it fails, so it is spared the savepoint's cost. */
    if (count == 1)
        return take_issued(db, job, labels, count, faults);
    db_run(db, "SAVEPOINT issuing", "");
    bool taken = take_issued(db, job, labels, count, faults);
    if (!taken)
        db_run(db, "ROLLBACK TO issuing", "");
    db_run(db, "RELEASE issuing", "");
    return taken;
}

/* A replacement keeps its barcode, and so the second identity of the label that it replaces. */
bool identities_take(struct db *db, const struct job_record *job, struct label_record *labels,
                     size_t count, struct faults *faults)
{
    const struct tag_plan *tag = &job->plan->tag;
    if (!tag->second_field || labels->replaces)
        return take_for_tags(db, job, labels, count, faults);
    if (!check_unused(db, tag->second_claim, tag->second_field, faults) ||
        !take_for_tags(db, job, labels, count, faults))
        return false;
    db_run(db, "INSERT INTO identities VALUES (?, ?, ?)", "tli", tag->second_claim, job->key,
           labels->number);
    return true;
}
