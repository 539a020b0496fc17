/* Sends one printer's labels, one at a time, and records how each ends. It runs on the delivery
 * thread. Private to src/printer.
 *
 *   NEW           at once, or 250 ms after a failure                 -> ADOPTING
 *   ADOPTING      the last run left a label waiting in the printer   -> WATCHING
 *                 it left none                                       -> IDLE
 *                 the store failed                                   -> NEW
 *   IDLE          the store lacks a fact about the printer           -> NOTING
 *                 the printer is ready, and a label may be queued    -> TAKING
 *   NOTING        stored                                             -> IDLE
 *                 the store failed                                   -> BACKING_OFF
 *   TAKING        there is no label, or the queue is held            -> IDLE
 *                 there is a label, which is now sent                -> WATCHING
 *                 there is one, but the printer is no longer ready   -> RECORDING
 *                 the store failed                                   -> BACKING_OFF
 *   WATCHING      there is progress to store, or a cancel to look up -> REVIEWING
 *                 the label has ended; see label_tracker.h           -> RECORDING
 *                 the daemon stops; the label is stored as waiting   -> IDLE
 *   REVIEWING     stored or not                                      -> WATCHING
 *   RECORDING     stored; or the store failed, and the daemon stops  -> IDLE
 *                 the store failed                                   -> RETRY_RECORD
 *   BACKING_OFF   after 250 ms                                       -> IDLE
 *   RETRY_RECORD  after 250 ms                                       -> RECORDING */
#ifndef PRINTER_QUEUE_SENDER_H
#define PRINTER_QUEUE_SENDER_H

#include "printer/label_tracker.h"
#include "printer/late_faults.h"
#include "store/ops/queue.h"
#include "store/store.h"

enum sender_state {
    SENDER_NEW,
    SENDER_ADOPTING,
    SENDER_IDLE,
    SENDER_NOTING,
    SENDER_TAKING,
    SENDER_WATCHING,
    SENDER_REVIEWING,
    SENDER_RECORDING,
    SENDER_BACKING_OFF,
    SENDER_RETRY_RECORD,
};

/* A sender that is not active finishes the label under way, and takes no other. */
enum sender_lifecycle {
    SENDER_ACTIVE,
    SENDER_RETIRING, /* a reload has removed the printer */
    SENDER_STOPPING, /* the daemon is stopping */
};

struct sender {
    enum sender_state state;
    enum sender_lifecycle lifecycle;
    struct store *store;
    void (*write)(struct store *, struct store_work *); /* store_write(), except in tests */

    struct site *site;      /* a counted reference, which keeps session.config valid */
    struct site *next_site; /* a reload's site, which replaces `site` once the sender is idle */
    struct session session;
    int64_t due;      /* the latest time for the next sender_step() */
    int64_t retry_at; /* the earliest time to use the store again after a failure */

    void (*resume)(struct sender *, int64_t now); /* called when the store has done `work` */
    bool is_work_done; /* the store has done `work`, so the next step calls resume() */

    bool may_have_label;  /* the queue may have a label to send */
    unsigned first_fresh; /* number of the first status question whose answer is recent enough */
    unsigned connection;  /* session.connections as it was on entering SENDER_TAKING */
    struct label_key leftover;   /* a label that has ended, but may still be in the printer */
    int64_t leftover_counted_by; /* until this time, the status may not show the leftover yet */
    struct late_faults late_faults;
    bool has_foreign_label; /* an applicator holds another program's label */
    enum printer_mode stored_mode;
    int stored_dpi; /* the dpi last written to the store; 0 again after a reload */

    /* The store's task and its data. The store's thread uses these while the task runs. */
    struct store_work work;
    struct printer_update update;
    struct dispatch dispatch;
    struct adoption adoption;
    struct review review;

    /* The label that is in the printer, in SENDER_WATCHING and SENDER_REVIEWING. */
    struct tracker tracker;
    int64_t expires_at;
    bool needs_review; /* enter SENDER_REVIEWING even if there is nothing new to store */
};

void sender_init(struct sender *sender, struct store *store, struct mailbox *mailbox,
                 struct site *site, const struct printer_config *config);

/* Whether the sender is retiring or stopping, and has no label and no work in the store. */
bool sender_is_finished(const struct sender *sender);

/* Frees what the sender holds. The sender must be finished, or never have stepped. */
void sender_destroy(struct sender *sender);

/* Gives the sender a reloaded site that has its printer. A retiring sender becomes active again. */
void sender_set_site(struct sender *sender, struct site *site);

/* Tells the sender that its queue may have a label to send. */
void sender_wake(struct sender *sender);

/* Tells the sender that the label under way may have been cancelled. */
void sender_notify_cancel(struct sender *sender);

/* Asks an idle printer for its status, unless its last answer is less than 500 ms old. */
void sender_refresh(struct sender *sender, int64_t now);

/* Call when a shutdown can wait no longer. The label becomes unknown, unless stored as waiting. */
void sender_abandon(struct sender *sender, int64_t now);

/* Runs the state machine, and sets sender->due. `events` is poll()'s revents for the transport. */
void sender_step(struct sender *sender, short events, int64_t now);

#endif
