#include "store/steps.h"

#include "store/db.h"

/* Gives the claim of the carton's step-one tag. A job that does not call itself step two is one if
 * its Sequence has had step one here. */
static bool name_carton(struct db *db, const struct job_record *job, char claim[CLAIMS_TEXT_SIZE])
{
    const struct tag_plan *tag = &job->plan->tag;
    if (tag->kind != NUMBERING_SEQUENCE || !tag->own_field)
        return false;
    stpcpy(claims_write_key(&tag->epc, claim), tag->own);
    return job->asked->step == 2 ||
           db_number(db, "SELECT 1 FROM identities WHERE claim = ?", claim);
}

void steps_check(struct db *db, const struct job_record *job, struct faults *warnings)
{
    char claim[CLAIMS_TEXT_SIZE];
    if (!name_carton(db, job, claim))
        return;
    sqlite3_stmt *row = db_query(db,
                                 "SELECT id FROM second_steps LEFT JOIN jobs ON key = job"
                                 " WHERE claim = ? AND state IS NOT ?",
                                 claim, JOB_CANCELLED);
    while (db_row(db, row))
        faults_add(
            warnings, job->plan->tag.own_field, "sequence_reused",
            "the Sequence \"%s\" has had its step two in %s%s, so two cartons have it, or one "
            "was labelled twice",
            job->plan->tag.own, *db_text(row, 0) ? "job " : "a job that has been pruned",
            db_text(row, 0));
}

void steps_note(struct db *db, const struct job_record *job)
{
    char claim[CLAIMS_TEXT_SIZE];
    if (name_carton(db, job, claim))
        db_run(db,
               "INSERT INTO second_steps (claim, job) VALUES (?1, ?2) ON CONFLICT DO UPDATE"
               " SET job = ?2 WHERE (SELECT state FROM jobs WHERE key = job) = ?3",
               claim, job->key, JOB_CANCELLED);
}
