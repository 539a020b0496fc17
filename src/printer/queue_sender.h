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

    struct site *site;      /* a reference, which keeps the session's config alive */
    struct site *next_site; /* from a reload; replaces site once the sender is idle */
    struct session session;
    int64_t due;      /* the latest time for the next sender_step() */
    int64_t retry_at; /* the earliest time to use the store again after a failure */

    void (*resume)(struct sender *, int64_t now); /* continues once the store's work is done */
    bool is_work_done; /* the store has answered, so the next step calls resume */

    bool may_have_label;         /* the queue may have a label to send */
    unsigned first_fresh;        /* answers to earlier status questions are too old to count */
    unsigned connection;         /* session.connections when TAKING began */
    struct label_key leftover;   /* a label that has ended, but may still be in the printer */
    int64_t leftover_counted_by; /* before this time the printer may not count the leftover yet */
    struct late_faults late_faults;
    bool has_foreign_label; /* an applicator holds another program's label */
    enum printer_mode stored_mode;
    int stored_dpi; /* the dpi last stored under these settings, or 0 */

    /* The store's thread uses the members below while it has the work. */
    struct store_work work;
    struct printer_update update;
    struct dispatch dispatch;
    struct adoption adoption;
    struct review review;

    /* The label under way, in WATCHING and REVIEWING. */
    struct tracker tracker;
    int64_t expires_at;
    bool needs_review; /* go to REVIEWING even if there is no progress to store */
};

void sender_init(struct sender *sender, struct store *store, struct mailbox *mailbox,
                 struct site *site, const struct printer_config *config);

/* Whether the sender is retiring or stopping, and has no label and no work in the store. */
bool sender_is_finished(const struct sender *sender);

/* Frees what the sender holds. The sender must be finished, or never have stepped. */
void sender_destroy(struct sender *sender);

/* Gives the sender a reloaded site, which must have its printer. A retiring sender resumes. */
void sender_set_site(struct sender *sender, struct site *site);

/* Tells the sender that its queue may have a label to send. */
void sender_wake(struct sender *sender);

/* Tells the sender that the label under way may have been cancelled. */
void sender_notify_cancel(struct sender *sender);

/* Asks an idle printer for its status, unless its last answer is less than 500 ms old. */
void sender_refresh(struct sender *sender, int64_t now);

/* Ends a stop: the label under way becomes unknown, unless the next run can adopt it. */
void sender_abandon(struct sender *sender, int64_t now);

/* Runs the state machine, and sets sender->due. events are poll()'s for the transport's fd. */
void sender_step(struct sender *sender, short events, int64_t now);

#endif
