/* Takes one printer's labels from its queue to their end, one at a time:
 *
 *   idle -> claiming (commit "sending") -> under way -> recording (commit the outcome) -> idle
 *
 * All of this runs on the delivery thread. */
#ifndef PRINTER_COURIER_H
#define PRINTER_COURIER_H

#include "printer/proof.h"
#include "printer/session.h"
#include "store/store.h"

enum courier_phase {
    COURIER_IDLE,
    COURIER_CLAIMING,
    COURIER_UNDER_WAY,
    COURIER_RECORDING,
    COURIER_NOTING
};

struct courier {
    struct store *store;
    struct site *site;      /* a reference, which keeps the session's config alive */
    struct site *next_site; /* takes over once the courier is idle */
    bool is_leaving;        /* takes no further label */
    struct session session;

    enum courier_phase phase;
    struct store_work work;
    int64_t retry_at; /* after the store has failed; 0 while work is with the store */
    bool has_work;
    unsigned question;   /* a status counts for the next step only from this question on */
    unsigned connection; /* the one that was ready */
    int64_t due;

    /* The label in hand. */
    struct job_record job;
    bool is_claimed;
    bool wants_proof;
    struct proof proof;
    uint64_t written_before;
    int64_t time_left;
    int64_t counted_at;

    int64_t last_label_at; /* 0 once its print is beyond doubt */
    bool doubts_print;     /* these two are still to be stored */
    int stored_dpi;
    int noted_dpi;
};

void courier_init(struct courier *courier, struct store *store, struct mailbox *mailbox,
                  struct site *site, const struct printer_config *config);

/* The courier must be idle. */
void courier_destroy(struct courier *courier);

/* A site that has this printer too. */
void courier_set_site(struct courier *courier, struct site *site);

/* Says that the queue may have a label to send. */
void courier_wake(struct courier *courier);

/* Asks the printer for its status, unless the last answer is recent. */
void courier_refresh(struct courier *courier, int64_t now);

/* Gives up on a label that is under way, for a stop. */
void courier_abandon(struct courier *courier, int64_t now);

/* Does what is due, and sets courier->due. */
void courier_step(struct courier *courier, short events, int64_t now);

#endif
