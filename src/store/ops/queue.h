/* A label's way through its printer's queue. */
#ifndef STORE_OPS_QUEUE_H
#define STORE_OPS_QUEUE_H

#include "store/db/work.h"
#include "store/ops/outcome.h"

/* The preparing tasks of queue_take_next() and queue_adopt(). Each plans the job of the label that
 * the other task will find. */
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

struct printer_news {
    const struct printer_config *printer;
    int dpi; /* that it reports; 0 if it has not said */
    enum printer_mode mode;
    bool has_new_settings;
    bool has_applied_foreign_label; /* another program's, which may have taken a box */
    struct label_keys spoiled;      /* that a fault may have spoiled after they had ended */
    struct label_key withdrawn;     /* that it still held after it had ended */
    struct label_key vanished;      /* that it may have held for a while, and holds no longer */
};

DECLARE_TASK(queue_note, const struct printer_news);

struct review {
    struct dispatch *dispatch;
    struct label_keys spoiled; /* as in the news */
};

/* A task on a struct review, for a label that is under way: records what is known of it so far, and
 * sets its time_left anew. */
DECLARE_TASK(queue_review, const struct review);

struct adoption {
    struct dispatch *dispatch;
    struct label_key stray; /* the last label, if the printer may hold it though it has ended */
};

/* Fills the dispatch with the label that the last run left waiting in
 * the printer, if there is one. */
DECLARE_TASK(queue_adopt, struct adoption);

/* At start: what was sending when the daemon stopped is unknown now, unless it is to be adopted. */
void queue_recover(struct db *db, struct site *site);

/* Cancels the expired labels of one job; false if there is none. */
bool queue_expire_one(struct db *db);

#endif
