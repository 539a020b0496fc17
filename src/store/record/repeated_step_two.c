#include "store/record/repeated_step_two.h"

#include "store/db/db.h"

/* SQL: whether the job in a row of `second_steps` was cancelled with no label out (cancelling a
 * reprint cancels a printed job too). `cancelled` is the SQL parameter that has JOB_CANCELLED. */
/* clang-format off */
#define WAS_CANCELLED(cancelled)                                                                       \
    "((SELECT state FROM jobs WHERE key = second_steps.job) IS " cancelled " AND NOT EXISTS"       \
    " (SELECT 1 FROM labels WHERE job = second_steps.job AND is_out(labels.state, labels.resolution)))"
/* clang-format on */

/* Whether the job is a step two: it says so, or this store has issued its Sequence in a step one.
 * `claim` gets the claim of the carton's step-one tag. */
static bool is_step_two(struct db *db, const struct plan *plan, char claim[CLAIMS_TEXT_SIZE])
{
    const struct tag_plan *tag = &plan->tag;
    if (tag->kind != NUMBERING_SEQUENCE || !tag->own_field)
        return false;
    stpcpy(claims_write_key(&tag->epc, claim), tag->own);
    return plan->job->step == 2 || db_number(db, "SELECT 1 FROM identities WHERE claim = ?", claim);
}

void repeated_step_two_check(struct db *db, const struct plan *plan, struct errors *warnings)
{
    char claim[CLAIMS_TEXT_SIZE];
    if (!is_step_two(db, plan, claim))
        return;
    sqlite3_stmt *row = db_query(db,
                                 "SELECT id FROM second_steps LEFT JOIN jobs ON key = job"
                                 " WHERE claim = ?1 AND NOT " WAS_CANCELLED("?2"),
                                 claim, JOB_CANCELLED);
    while (db_row(db, row))
        errors_add(
            warnings, plan->tag.own_field, "sequence_reused",
            "the Sequence \"%s\" has had its step two in %s%s, so two cartons have it, or one "
            "was labelled twice",
            plan->tag.own, *db_text(row, 0) ? "job " : "a job that has been pruned",
            db_text(row, 0));
}

void repeated_step_two_note(struct db *db, const struct job_record *job, const struct plan *plan)
{
    char claim[CLAIMS_TEXT_SIZE];
    if (is_step_two(db, plan, claim))
        db_run(db,
               "INSERT INTO second_steps (claim, job) VALUES (?1, ?2) ON CONFLICT DO UPDATE"
               " SET job = ?2 WHERE " WAS_CANCELLED("?3"),
               claim, job->key, JOB_CANCELLED);
}
