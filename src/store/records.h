/* Jobs and labels as they are stored, and reading them back. */
#ifndef STORE_RECORDS_H
#define STORE_RECORDS_H

#include "label/label.h"
#include "store/states.h"

struct db;

enum {
    RECORDS_TID_SIZE = 25,
    RECORDS_PAGE = 200, /* labels that are in memory at a time */
};

struct label_record {
    int number;
    enum label_state state;
    enum label_reason reason;
    enum resolution resolution;
    int flags;
    int replaces; /* label numbers, or 0 */
    int replaced_by;
    int64_t changed; /* 0 if it never has */
    char *read_back; /* owned; what a bad tag held, or NULL */
    char identity[ISSUE_TEXT_SIZE];
    char tid[RECORDS_TID_SIZE];
    struct bits epc;
};

struct action_record {
    int64_t time;
    int number;
    char action[20];
    char actor[TOKENS_NAME_SIZE];
    char job[JOB_ID_SIZE];
};

/* A zeroed struct is an empty one. It owns all that it points to. */
struct job_record {
    int64_t key;
    int64_t created;
    enum job_state state;
    char printer[CONFIG_NAME_SIZE];
    char actor[TOKENS_NAME_SIZE];
    struct plan *plan; /* its job has the id */
    struct label_record *labels;
    size_t label_count;
    bool more_labels; /* may follow these */
    struct action_record *actions;
    size_t action_count;
};

void records_free(struct job_record *job);
void records_forget_labels(struct job_record *job);

/* Builds a stored label, with the EPC that is on record. False if its template no longer holds
 * it; its data and its tag are there all the same. Call label_free() afterwards. */
bool records_build_label(const struct job_record *job, const struct label_record *record,
                         struct label *label);

/* Gives a record that has only a checked plan one label, the specimen, as if it were stored.
 * Its EPC is worked out only with_epc. */
void records_make_specimen(struct job_record *job, bool with_epc);

/* 0 if there is no such job. */
int64_t records_find(struct db *db, const char *id);

enum job_state records_state(struct db *db, int64_t key);

/* Reads the job without its labels into an empty record. */
bool records_read_job(struct db *db, struct site *site, int64_t key, struct job_record *job);

/* Adds its actions and the first page of its labels. */
void records_read_rest(struct db *db, struct job_record *job);

/* Puts the next page of labels in place of those that the record has. */
void records_turn_page(struct db *db, struct job_record *job);

/* Adds one label, and gives it; NULL if there is none of that number. */
struct label_record *records_read_label(struct db *db, struct job_record *job, int number);

/* The last actions on a printer, newest first. The caller frees them. */
struct action_record *records_printer_actions(struct db *db, const char *printer, size_t *count);

#endif
