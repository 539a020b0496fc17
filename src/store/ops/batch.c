#include "store/ops/batch.h"

#include "base/text.h"
#include "store/db/db.h"

static bool is_moving(enum job_state state)
{
    return state == JOB_QUEUED || state == JOB_PRINTING;
}

static void take_rows(struct db *db, struct batch *batch)
{
    batch->verdict = VERDICT_REPEATED;
    for (struct batch_row *row = batch->rows; row < batch->rows + batch->count; row++) {
        if (row->lookup.job.spec)
            intake_submit(db, &row->intake);
        else
            row->lookup.verdict = VERDICT_INVALID;
        enum verdict verdict = row->lookup.verdict;
        if (verdict == VERDICT_INVALID ||
            (batch->verdict < VERDICT_INVALID && verdict != VERDICT_REPEATED))
            batch->verdict = verdict;
        if (row->lookup.job.spec && is_moving(row->lookup.job.state))
            TEXT_SET(batch->moving_id, row->lookup.job.spec->id);
    }
}

void batch_submit(struct db *db, struct batch *batch)
{
    size_t event_count = db->event_count;
    db->batch_start = db->last_id + 1;
    db_run(db, "SAVEPOINT batch");
    take_rows(db, batch);
    if (batch->verdict >= VERDICT_INVALID) {
        db_run(db, "ROLLBACK TO batch");
        db->event_count = event_count;
        db->kept_template = 0;
    }
    db_run(db, "RELEASE batch");
    db->batch_start = 0;
}

void batch_look(struct db *db, struct batch *batch)
{
    batch->moving_id[0] = '\0';
    size_t left = batch->count;
    while (left && !is_moving(records_state(db, batch->rows[left - 1].lookup.job.key)))
        left--;
    struct job_record job = {0};
    if (left && records_read_job(db, batch->rows[left - 1].lookup.job.key, &job))
        TEXT_SET(batch->moving_id, job.spec->id);
    records_free(&job);
}

void batch_read_on(struct db *db, struct batch *batch)
{
    for (size_t i = batch->next; i < batch->count && i < batch->next + BATCH_PAGE; i++) {
        lookup_job(db, &batch->rows[i].lookup);
        if (!batch->rows[i].lookup.job.spec)
            db_fail(db, "a job has been pruned while it was answered");
    }
}

void batch_forget(struct batch_row *row)
{
    int64_t key = row->lookup.job.key;
    records_free(&row->lookup.job);
    row->lookup.job.key = key;
}
