/* Finds labels that a fault may have spoiled after they ended. A printer may stop counting a label
 * as soon as its print begins, so each is a suspect for 10 s more. Private to src/printer. */
#ifndef PRINTER_LATE_FAULTS_H
#define PRINTER_LATE_FAULTS_H

#include "store/ops/outcome.h"

struct late_faults {
    struct label_keys suspects; /* labels that may still be printing */
    int64_t until;
    struct label_keys spoiled; /* suspects during which a fault came; the caller empties the list */
};

/* Adds a label that has ended, and may have come out, to the suspects. */
void late_faults_suspect(struct late_faults *late_faults, struct label_key label, int64_t now);

/* Empties the list of suspects. Call this when the printer has begun a later label. */
void late_faults_clear(struct late_faults *late_faults);

/* Takes the conditions that a printer reported at `time`. A fault such as media out moves all
 * suspects to `spoiled`. */
void late_faults_observe(struct late_faults *late_faults, unsigned conditions, int64_t time);

/* Appends the labels of one list to another, and empties the first. */
void late_faults_move(struct label_keys *from, struct label_keys *to);

#endif
