/* The tasks by which a printer's sender takes labels from its queue; also recovery and expiry. */
#ifndef STORE_OPS_QUEUE_H
#define STORE_OPS_QUEUE_H

#include "store/db/work.h"
#include "store/ops/outcome.h"

/* The preparing tasks of queue_take_next() and queue_adopt(). Each plans that label's job. */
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
    int dpi; /* as the printer reports it; 0 if it has not */
    enum printer_mode mode;
    bool has_new_settings;
    bool has_applied_foreign_label; /* from another program; it may have used up a box */
    struct label_keys spoiled;      /* ended labels that a fault may have spoiled */
    struct label_key withdrawn;     /* an ended label that the printer has now dropped */
    struct label_key vanished;      /* an ended label that has left the printer by itself */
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
    struct label_key leftover; /* the last label sent, if it ended but may be in the printer */
};

/* Fills the dispatch with the label that the last run left waiting in the printer, if any. */
DECLARE_TASK(queue_adopt, struct adoption);

/* At start: makes each label that was sending unknown, unless queue_adopt() can take it over. */
void queue_recover(struct db *db, struct site *site);

/* Cancels the expired labels of one job. Returns false if no job has any. */
bool queue_expire_one(struct db *db);

#endif
