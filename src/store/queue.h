/* A label's way through its printer's queue. */
#ifndef STORE_QUEUE_H
#define STORE_QUEUE_H

#include "store/records.h"

/* How a label that was sending has ended. */
struct outcome {
    enum label_state state; /* verified, sent, void or unknown; queued if no byte left */
    enum label_reason reason;
    int flags;
    char tid[RECORDS_TID_SIZE];
    char read_back[BITS_HEX_SIZE + 4];
};

/* Marks the printer's next label as sending, and reads its job, with that label alone, into an
 * empty record. False if there is none, or the queue is held. Send only after the commit. */
bool queue_claim(struct db *db, struct site *site, const struct printer_config *printer,
                 struct job_record *job);

/* Records the end of a claimed label, and does what the printer's settings ask for then: a
 * replacement, or a hold. printer is NULL for one that the config no longer has. */
void queue_finish(struct db *db, const struct printer_config *printer, const struct job_record *job,
                  const struct outcome *outcome);

/* Adds a warning to the label that the printer last took. */
void queue_flag_last(struct db *db, const char *printer, enum label_flag flag);

/* Holds each queue whose printer the config no longer has, so that its jobs say so. */
void queue_hold_orphans(struct db *db, const struct config *config);

/* At start: what was sending when the daemon stopped is unknown now. */
void queue_recover(struct db *db, struct site *site);

void queue_expire(struct db *db);

#endif
