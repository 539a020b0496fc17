#include "store/query/lookup.h"

#include "store/db/db.h"
#include "store/record/layouts.h"

bool lookup_find_job(struct db *db, struct lookup *lookup)
{
    int64_t key = lookup->job.key ? lookup->job.key : records_find(db, lookup->id);
    records_free(&lookup->job);
    if (records_read_job(db, key, &lookup->job))
        return true;
    lookup->verdict = VERDICT_NOT_FOUND;
    return errors_refuse(lookup->errors, "id", "not_found", "there is no job \"%.128s\"",
                         lookup->id);
}

struct label_record *lookup_find_label(struct db *db, struct lookup *lookup, int number)
{
    struct label_record *label = records_read_label(db, &lookup->job, number);
    if (label)
        return label;
    lookup->verdict = VERDICT_NOT_FOUND;
    errors_add(lookup->errors, "number", "not_found", "the job has no label %d", number);
    return NULL;
}

void lookup_head(struct db *db, struct lookup *lookup)
{
    lookup_find_job(db, lookup);
}

void lookup_job(struct db *db, struct lookup *lookup)
{
    if (!lookup_find_job(db, lookup))
        return;
    if (lookup->is_drawn)
        layouts_plan(db, lookup->site, &lookup->job);
    if (lookup->only_label)
        lookup_find_label(db, lookup, lookup->only_label);
    else
        records_read_rest(db, &lookup->job);
}

void lookup_again(struct db *db, struct lookup *lookup)
{
    struct lookup fresh = *lookup;
    fresh.job = (struct job_record){.key = lookup->job.key};
    lookup_job(db, &fresh);
    records_free(db_failed(db) ? &fresh.job : &lookup->job);
    if (!db_failed(db))
        *lookup = fresh;
}

void lookup_next_page(struct db *db, struct job_record *job)
{
    records_turn_page(db, job);
}
