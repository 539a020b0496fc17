/* Accepts new jobs, alone or as a batch, and recognises a job that was accepted before. Whoever has
 * a job calls store_submit() in store.h, which runs the steps here on the right threads. */
#ifndef STORE_OPS_SUBMIT_H
#define STORE_OPS_SUBMIT_H

#include <cjson/cJSON.h>

#include "store/query/lookup.h"

enum {
    SUBMIT_WAITING_MAX = 100000, /* labels in one printer's queue */
    SUBMIT_BATCH_PAGE = 16,      /* jobs of a batch that are read again at a time */
};

/* A request for one new job. Its owner calls submit_forget(). */
struct submission {
    struct lookup *result; /* gives the site, and gets the verdict, any errors and the stored job */
    const char *actor;
    bool is_test; /* goes to the front of its queue, and past any hold */
    /* These two pass to the result if the job is accepted. */
    struct job *spec;
    struct plan *plan;

    bool lacks_product; /* the catalogue does not have its SKU, so it cannot be planned */
    bool is_whole;      /* every field was read without an error */
    /* A retry of an accepted job gets its answer even if it is not valid now, since the config or
     * the catalogue may have changed in between. */
    bool is_valid;
};

void submit_forget(struct submission *submission);

/* Makes the spec from a job's fields; false if the JSON is no object. key gives the job its id if
 * it has none, and may be NULL. */
bool submit_read(struct submission *submission, cJSON *json, const char *key);

/* Plans and checks the spec, on any thread but the writer. specimen is as for planner_check(). */
void submit_plan(struct submission *submission, struct buf *specimen);

/* For a preview of a valid job: fills the result as if the job were stored, with one label that has
 * an identity which is never issued. Its EPC and symbols are worked out only if it is_shown. */
void submit_make_specimen(struct submission *submission, bool is_shown);

/* Stores a planned job. It writes nothing unless the job is valid. */
DECLARE_TASK(submit_job, struct submission);

/* Whether the printer's queue takes that many more labels; else adds an error in that field. */
bool submit_has_room(struct db *db, const char *printer, int labels, const char *field,
                     struct errors *errors);

struct batch_row {
    struct submission submission;
    struct lookup lookup;
    struct errors errors;
};

/* Jobs that are accepted together or not at all. */
struct batch {
    struct batch_row *rows;
    size_t count;
    /* VERDICT_INVALID if any row is; else the first refusal; else VERDICT_DONE if any job is new,
     * or VERDICT_REPEATED. */
    enum verdict verdict;
    size_t next;                 /* the row that is to be read again */
    char moving_id[JOB_ID_SIZE]; /* of the last job that is queued or printing, or "" */
};

/* Gives each planned row its verdict, and sets moving_id. */
DECLARE_TASK(submit_batch, struct batch);

/* Sets moving_id afresh. */
DECLARE_TASK(submit_find_moving, struct batch);

/* Reads a page of the batch's jobs again, from batch->next on, after submit_forget_row(). */
DECLARE_TASK(submit_read_rows, struct batch);

/* Frees all of a row's job but its key. */
void submit_forget_row(struct batch_row *row);

#endif
