/* The table of printers: the state of each one's queue, its write mode and its recent output. */
#ifndef STORE_RECORD_PRINTERS_H
#define STORE_RECORD_PRINTERS_H

#include "store/record/labels.h"

struct queue_record {
    int waiting;           /* how many labels are in the queue */
    int voids;             /* how many labels have failed since the last good one */
    struct label_key last; /* the label that was last sent */
    bool is_applicator;    /* whether the printer last reported applicator mode */
    bool is_out_of_step;   /* labels may not match their boxes; see applicator.h */
    enum epc_write write;  /* the mode that last worked without user memory, else with it, or 0 */
};

struct queue_record printers_read_queue(struct db *db, const char *printer);

void printers_add_waiting(struct db *db, const char *printer, int change);
void printers_set_voids(struct db *db, const char *printer, int voids);
void printers_set_last(struct db *db, const char *printer, struct label_key label);
void printers_set_mode(struct db *db, const char *printer, bool is_applicator);

/* Sets or clears is_out_of_step (see applicator.h). It stays clear while the queue is empty. */
void printers_set_out_of_step(struct db *db, const char *printer, bool is_out_of_step);

/* Stores the attempt of the label that waits in the printer, to recognise it after a restart. */
void printers_set_attempt(struct db *db, const char *printer, const char *attempt);

/* Stores the state and faults that a printer reports. Returns false if the faults are the same. */
bool printers_set_conditions(struct db *db, const char *printer, enum printer_state state,
                             unsigned conditions);

/* Record that the label's EPC write mode has worked, or may have failed; see epc_write_mode.h. */
void printers_note_write(struct db *db, bool has_user, const struct label_record *label);
void printers_note_miss(struct db *db, bool has_user, const struct label_record *label);

enum {
    PRINTERS_RECENT = 12
};

/* A printer's recent labels, without copies and tests. Stored so that no search is needed. */
struct printer_counts {
    int labels; /* how many ended on the day asked for, including voids */
    int voids;
    struct label_key recent[PRINTERS_RECENT]; /* the latest labels, newest first */
    size_t recent_count;
};

/* Adds a label that has just ended to its printer's counts. `day` is YYYYMMDD. */
void printers_count_label(struct db *db, int64_t job, const struct label_record *label, int day);

void printers_read_counts(struct db *db, const char *printer, int day,
                          struct printer_counts *counts);

#endif
