/* Takes one printer's labels from its queue to their end, one at a time, on the delivery thread.
 *
 *   NEW        at once                                 -> ADOPTING
 *   ADOPTING   a label was left waiting in the printer -> WATCHING
 *              none was                                -> IDLE
 *              the store failed                        -> NEW, after a moment
 *   IDLE       there is news of the printer            -> NOTING
 *              it is ready, and a label may wait       -> TAKING
 *   NOTING     stored                                  -> IDLE
 *              the store failed                        -> BACKING_OFF
 *   TAKING   no label                                -> IDLE
 *              the store failed                        -> BACKING_OFF
 *              sent                                    -> WATCHING
 *              the printer is no longer ready          -> RECORDING
 *   WATCHING   there is news of the label, or a cancel -> REVIEWING
 *              its tracking has ended; see label_tracker.h    -> RECORDING
 *              it waits on record, and the daemon stops -> IDLE
 *   REVIEWING  stored or not                           -> WATCHING
 *   RECORDING  stored                                  -> IDLE
 *              the store failed                        -> RETRY_RECORD
 *   BACKING_OFF    after a moment                          -> IDLE
 *   RETRY_RECORD      after a moment                          -> RECORDING */
#ifndef PRINTER_SENDER_H
#define PRINTER_SENDER_H

#include "printer/label_tracker.h"
#include "printer/spoilage.h"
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

/* One that does not serve ends its label, and takes no other. */
enum sender_lifecycle {
    SENDER_ACTIVE,
    SENDER_RETIRING, /* its printer has left the config */
    SENDER_STOPPING, /* with the daemon */
};

struct sender;
typedef void sender_continuation(struct sender *sender, int64_t now);

struct sender {
    enum sender_state state;
    enum sender_lifecycle lifecycle;
    struct store *store;
    void (*write)(struct store *store, struct store_work *work); /* store_write(), or a test's */

    struct site *site;      /* a reference, which keeps the session's config alive */
    struct site *next_site; /* takes over once the sender is idle */
    struct session session;
    int64_t due;      /* the latest time for the next step */
    int64_t retry_at; /* after the store has failed */

    sender_continuation *resume;
    bool is_work_done;

    bool may_have_label;
    unsigned first_fresh;        /* the first question whose answer counts for the next step */
    unsigned connection;         /* the one that was ready at the claim */
    struct label_key leftover;   /* that has ended, and that the printer may still hold */
    int64_t leftover_counted_by; /* until then, an empty printer proves nothing */
    struct spoilage spoilage;
    bool has_foreign_label; /* an applicator holds one */
    enum printer_mode stored_mode;
    int stored_dpi; /* as last noted under these settings; 0 if none has been */

    /* The store's, while it has work. */
    struct store_work work;
    struct printer_news update;
    struct dispatch dispatch;
    struct adoption adoption;
    struct review review;

    /* The label under way. */
    struct tracker tracker;
    int64_t expires_at;
    bool needs_review; /* whether or not it has news */
};

void sender_init(struct sender *sender, struct store *store, struct mailbox *mailbox,
                 struct site *site, const struct printer_config *config);

/* Whether it no longer serves, and has nothing in hand. */
bool sender_is_finished(const struct sender *sender);

/* The sender must be finished, or never have stepped. */
void sender_destroy(struct sender *sender);

/* A site that has this printer too, so that the sender serves. */
void sender_set_site(struct sender *sender, struct site *site);

/* Says that the queue may have a label to send. */
void sender_wake(struct sender *sender);

/* Says that the label under way may have been cancelled. */
void sender_notify_cancel(struct sender *sender);

/* Asks the printer for its status, unless the last answer is recent. */
void sender_refresh(struct sender *sender, int64_t now);

/* For a stop: gives up on a label that is under way, or leaves one that waits to the next run. */
void sender_abandon(struct sender *sender, int64_t now);

/* Does what is due, and sets sender->due. */
void sender_step(struct sender *sender, short events, int64_t now);

#endif
