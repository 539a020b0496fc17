/* The tasks by which a printer's sender takes labels from its queue; also recovery and expiry. */
#ifndef STORE_OPS_QUEUE_H
#define STORE_OPS_QUEUE_H

#include "store/db/work.h"
#include "store/ops/outcome.h"

/* The `prepare` steps of queue_take_next() and queue_adopt(): each plans the job that it needs. */
DECLARE_TASK(queue_plan_next, struct dispatch);
DECLARE_TASK(queue_plan_sending, struct dispatch);

/* Marks the printer's next label as sending, and reads it into the dispatch. The dispatch is left
 * without a job if there is no label, or the queue is held. Send only after the commit. */
DECLARE_TASK(queue_take_next, struct dispatch);

enum printer_mode {
    MODE_UNKNOWN,
    MODE_APPLICATOR,
    MODE_OTHER,
};

struct printer_update {
    const struct printer_config *printer;
    int dpi; /* the resolution that the printer reports; 0 if it has not */
    enum printer_mode mode;
    bool has_new_settings;
    bool has_applied_foreign_label; /* it applied another program's label, perhaps to a box */
    struct label_keys spoiled;      /* ended labels that a fault may have spoiled */
    struct label_key withdrawn;     /* a leftover that has now been withdrawn */
    struct label_key vanished;      /* a leftover that left the printer without being withdrawn */
};

/* Records what a printer has reported, and sets or releases the holds that follow from it. */
DECLARE_TASK(queue_record_update, const struct printer_update);

struct review {
    struct dispatch *dispatch;
    struct label_keys spoiled; /* ended labels that a fault may have spoiled */
};

/* Records what is known so far of a label that is sending, and updates dispatch->time_left. */
DECLARE_TASK(queue_review, const struct review);

struct adoption {
    struct dispatch *dispatch;
    struct label_key leftover; /* set to the last label sent, if it may be a leftover */
};

/* Fills the dispatch with the label that was waiting in the printer when the daemon stopped. */
DECLARE_TASK(queue_adopt, struct adoption);

/* At start: makes each `sending` label `unknown`, unless queue_adopt() can take it over. */
void queue_recover(struct db *db, struct site *site);

/* Cancels the expired labels of one job. Returns false if no job has any. */
bool queue_expire_one(struct db *db);

#endif
