/* The table of jobs. Reading a job plans and draws nothing. */
#ifndef STORE_RECORD_JOBS_H
#define STORE_RECORD_JOBS_H

#include "base/buf.h"
#include "config/tokens.h"
#include "job/job.h"
#include "store/db/states.h"

struct db;

/* A job's row. A zeroed struct is an empty one; its owner calls jobs_free(). */
struct job_record {
    int64_t key;
    int64_t created;
    enum job_state state;
    char printer[CONFIG_NAME_SIZE]; /* as asked for, or as moved to; each label has its own */
    char actor[TOKENS_NAME_SIZE];
    struct job *spec; /* also has the id */
    struct job_setup setup;
    int64_t layout;      /* the key of its template's source; see layouts.h */
    struct buf warnings; /* in the form of codec_put_warnings() */
    /* The row holds something that no release has written, and the spec lacks that part. Such a
     * job is never planned or printed, but it can be listed and cancelled. */
    bool is_damaged;
};

void jobs_free(struct job_record *job);

/* Returns the key of the job with that id, or 0. */
int64_t jobs_find(struct db *db, const char *id);

/* Fills an empty record; false if there is no such job. */
bool jobs_read(struct db *db, int64_t key, struct job_record *job);

/* Reads the columns that can change again. The spec stays in place, so a plan may borrow it. */
bool jobs_refresh(struct db *db, struct job_record *job);

/* Fails the task, naming the job, where a damaged job would make an answer wrong. */
void jobs_fail_on_damage(struct db *db, const char *id);

/* The stored state, or JOB_HELD while a hold keeps any of the job's labels waiting. */
enum job_state jobs_state(struct db *db, int64_t key);

/* Stores a new job. facts is what job_write_facts() gives for it. */
void jobs_insert(struct db *db, const struct job_record *job, const char *facts, bool is_test);

/* Stores the job's layout and warnings, and that dpi unless one of its labels has been sent. */
void jobs_update_plan(struct db *db, const struct job_record *job, int dpi);

/* Keeps the job's first printer for the journal. Call it before a label goes to another. */
void jobs_note_other_printer(struct db *db, int64_t key);

/* Gives the job another printer; false unless it had the first. */
bool jobs_move(struct db *db, int64_t key, const char *from, const char *to);

/* For label_state.c, which works a job's state out from its labels. jobs_set_state() returns
 * whether the state has changed; jobs_reopen() makes a job queued if it had ended. */
bool jobs_set_state(struct db *db, int64_t key, enum job_state state);
void jobs_reopen(struct db *db, int64_t key);
void jobs_note_end(struct db *db, int64_t key);

/* Stores that the request with that Idempotency-Key has made the job, or its label number. */
void jobs_add_idempotency_key(struct db *db, int64_t job, int number, const char *key,
                              const char *request);

#endif
