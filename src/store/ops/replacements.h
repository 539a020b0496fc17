/* What both operators and printers do to a job's labels.
 * Private to src/store/ops. */
#ifndef STORE_OPS_REPLACEMENTS_H
#define STORE_OPS_REPLACEMENTS_H

#include "store/record/label_state.h"

/* How a further label is to be made. */
struct label_order {
    enum queue_place place;
    int64_t expires;                    /* a time, or 0 */
    const char *printer;                /* NULL for replacements_printer() */
    const struct label_record *same_as; /* whose identity it has, or NULL for a new one */
    bool is_extra;                      /* no box is on its way for the new label */
};

/* FLAG_TO_DISCARD if it may have come out and is not void, which is on the list already; else 0. */
int replacements_discard_flag(const struct label_record *label);

/* The printer for a label that takes this one's place: its job's, which may have been moved since,
 * unless this one was itself sent elsewhere. */
void replacements_printer(struct db *db, const struct job_record *job,
                          const struct label_record *label, char printer[CONFIG_NAME_SIZE]);

/* Adds a label that replaces one of a planned job, and gives its number. 0, with an error, if the
 * job's identity is the caller's own or none is left, or a copy of the old label still waits. */
int replacements_add(struct db *db, const struct job_record *job, const struct plan *plan,
                     const struct label_record *old, struct label_order order,
                     struct errors *errors);

/* Adds one copy of a label, and gives its number. */
int replacements_add_copy(struct db *db, const struct job_record *job,
                          const struct label_record *label, struct label_order order);

/* For a label that has turned out good: adds the copies that its job asks for. They go to the
 * printer that it came out of, where its case is. */
void replacements_add_copies(struct db *db, const struct job_record *job,
                             const struct label_record *label, int64_t expires);

/* For a label that is given up with no replacement: puts its copies into to_discard. */
void replacements_discard_copies(struct db *db, const struct job_record *job, int number);

#endif
