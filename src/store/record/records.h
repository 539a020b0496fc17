/* Jobs and labels as they are stored, and reading them back. Reading plans and draws nothing. */
#ifndef STORE_RECORD_RECORDS_H
#define STORE_RECORD_RECORDS_H

#include "label/summary.h"
#include "store/db/states.h"

struct db;

enum {
    RECORDS_TID_SIZE = 25,
    RECORDS_PAGE = 64, /* labels that are in memory at a time */
};

struct label_key {
    int64_t job; /* 0 for no label */
    int number;
};

struct label_record {
    int number;
    enum label_state state;
    enum label_reason reason;
    enum resolution resolution;
    int flags;
    int replaces; /* label numbers, or 0 */
    int replaced_by;
    int copy_of;
    int dpi;              /* 0 if it is the job's */
    enum epc_write write; /* 0 until it is sent */
    bool is_in_queue;
    int64_t pallet;  /* its key, or 0 */
    int64_t expires; /* 0 if it never does */
    int64_t changed; /* 0 if it never has */
    char *read_back; /* owned; what a bad tag held, or NULL */
    char printer[CONFIG_NAME_SIZE];
    char identity[NUMBERING_TEXT_SIZE];
    char tid[RECORDS_TID_SIZE];
    struct bits epc;
    struct symbol_list symbols;
};

struct action_record {
    int64_t time;
    int number;
    char action[24];
    char actor[TOKENS_NAME_SIZE];
    char job[JOB_ID_SIZE];
};

/* A zeroed struct is an empty one. It owns all that it points to. */
struct job_record {
    int64_t key;
    int64_t created;
    enum job_state state;
    char printer[CONFIG_NAME_SIZE]; /* as asked for, or as moved to; each label has its own */
    char actor[TOKENS_NAME_SIZE];
    struct job *spec; /* has the id */
    struct job_setup setup;
    int64_t layout;      /* the key of its template's source; see layouts.h */
    struct buf warnings; /* as codec_put_warnings() has them */
    struct plan *plan;   /* NULL unless labels are to be made or drawn */
    struct label_record *labels;
    size_t label_count;
    bool more_labels; /* may follow these */
    struct action_record *actions;
    size_t action_count;
};

void records_free(struct job_record *job);
void records_forget_labels(struct job_record *job);

/* Copies into the record what its plan has settled: the setup and the warnings. */
void records_take_plan(struct job_record *job);

/* Builds a stored label of a planned job, with the EPC that is on record. False if its template
 * does not hold it. Call label_free() afterwards. */
bool records_build_label(const struct job_record *job, const struct label_record *record,
                         struct label *label);

/* Plans a planned job anew if that label has another resolution. */
void records_plan_for_label(struct job_record *job, const struct label_record *record);

/* Adds the error for a job whose template does not hold it, and gives false. */
bool records_refuse_drawing(const struct job_record *job, struct errors *errors);

/* The plan's word on a character that a font had when the job was accepted; or NULL. */
const struct error *records_find_lost_font(const struct job_record *job);

/* Gives a record that has only a checked plan one label, the specimen, as if it were stored.
 * Its EPC and its symbols are worked out only if it is_reported. */
void records_make_specimen(struct job_record *job, bool is_reported);

/* 0 if there is no such job. */
int64_t records_find(struct db *db, const char *id);

/* SQL, for a row of jobs: whether a hold keeps any of its labels waiting. None keeps a test. */
#define RECORDS_IS_HELD                                                                            \
    "(iif(first_printer IS NULL, EXISTS (SELECT 1 FROM holds WHERE printer = jobs.printer),"       \
    " EXISTS (SELECT 1 FROM holds CROSS JOIN labels INDEXED BY queue_by_job"                       \
    " WHERE labels.job = key AND position IS NOT NULL AND labels.printer = holds.printer))"        \
    " AND NOT EXISTS (SELECT 1 FROM labels WHERE job = key AND number = 1 AND flags & 1))"

_Static_assert(FLAG_TEST == 1, "RECORDS_IS_HELD has its number");

/* SQL, for a row of labels: whether it has or may have come out, and has not been given up. */
#define RECORDS_IS_OUT(label)                                                                      \
    "(" label ".state IN (0, 3, 4) OR " label ".state = 6 AND ifnull(" label ".resolution, 0) < "  \
    "2)"

_Static_assert(LABEL_ENCODED == 0 && LABEL_VERIFIED == 3 && LABEL_SENT == 4 && LABEL_UNKNOWN == 6 &&
                   RESOLVED_PRINTED == 1,
               "RECORDS_IS_OUT has their numbers");

enum job_state records_state(struct db *db, int64_t key);

/* Reads the job without its labels into an empty record. */
bool records_read_job(struct db *db, int64_t key, struct job_record *job);

/* Adds its actions and the first page of its labels. */
void records_read_rest(struct db *db, struct job_record *job);

/* Puts the next page of labels in place of those that the record has. */
void records_turn_page(struct db *db, struct job_record *job);

/* Adds those labels of that range of numbers that exist. */
void records_read_labels(struct db *db, struct job_record *job, int first, int last);

/* Adds one label, and gives it; NULL if there is none of that number. */
struct label_record *records_read_label(struct db *db, struct job_record *job, int number);

/* Reads a job and that one label into an empty record. */
bool records_read_with_label(struct db *db, int64_t key, int number, struct job_record *job);

/* The last actions on a printer, newest first. The caller frees them. */
struct action_record *records_printer_actions(struct db *db, const char *printer, size_t *count);

#endif
