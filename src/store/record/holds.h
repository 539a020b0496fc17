/* What keeps a printer's queue from moving until someone acts, and the queue's other facts. */
#ifndef STORE_RECORD_HOLDS_H
#define STORE_RECORD_HOLDS_H

#include "store/db/work.h"
#include "store/record/labels.h"

enum {
    HOLDS_DETAIL_SIZE = 320
};

struct hold_record {
    enum hold hold;
    int64_t since;
    char job[JOB_ID_SIZE]; /* the label in question, or "" */
    int number;
    char detail[HOLDS_DETAIL_SIZE];
};

/* A printer's holds, oldest first. */
struct hold_list {
    struct hold_record items[HOLDS];
    size_t count;
};

/* A printer's own faults and warnings. */
struct printer_conditions {
    char printer[CONFIG_NAME_SIZE];
    enum printer_state state;
    unsigned set;     /* 0 if it has none */
    const char *code; /* static: of the first, or NULL */
};

/* Puts them into the journal, if they are news. */
DECLARE_TASK(holds_note_conditions, const struct printer_conditions);

/* job may be NULL. A hold that is there already keeps its start. */
void holds_set(struct db *db, const char *printer, enum hold hold, const struct job_record *job,
               int number, const char *detail);

void holds_set_detail(struct db *db, enum hold hold, struct label_key label, const char *detail);

/* Whether there was such a hold. */
bool holds_release(struct db *db, const char *printer, enum hold hold);

/* Whether the printer has such a hold about this label. */
bool holds_names(struct db *db, const char *printer, enum hold hold, struct label_key label);

/* Releases each such hold that is about this job, and about this label unless number is 0. */
void holds_release_own(struct db *db, enum hold hold, int64_t key, int number);

/* For a job whose queued labels have left their queue: releases the holds that one of them met. */
void holds_release_waiting(struct db *db, int64_t key);

/* Holds each queue that has labels but whose printer the config lacks, and no other for that. */
void holds_follow_config(struct db *db, const struct config *config);

bool holds_any(struct db *db, const char *printer);

void holds_read(struct db *db, const char *printer, struct hold_list *holds);

#endif
