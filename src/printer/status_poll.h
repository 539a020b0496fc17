/* Status questions to a printer, one at a time: what to send, what the answers mean together, and
 * when to ask so as to see a label's end soonest. No I/O and no clock. Private to src/printer. */
#ifndef PRINTER_STATUS_POLL_H
#define PRINTER_STATUS_POLL_H

#include <stdbool.h>
#include <stdint.h>

#include "base/buf.h"
#include "printer/status.h"

/* Whether the printer has a format that it has yet to print. */
enum holding {
    HOLDING_UNKNOWN, /* the printer did not answer ~HS */
    HOLDING_NONE,
    HOLDING_SOME,
};

/* The result of a ~JA, the command that makes a printer drop every format. */
enum withdrawal {
    WITHDRAWAL_NONE, /* no ~JA was sent, or the printer held nothing */
    WITHDRAWAL_DONE,
    WITHDRAWAL_PENDING, /* a format is still in the buffer: printing, or not dropped yet */
    WITHDRAWAL_BLIND,   /* a fault has silenced ~HS, so the result is unknown */
};

/* The state of the status questions on one connection. Zero it for each new connection. */
struct status_poll {
    int64_t deadline;  /* when the open question times out; 0 if none is open */
    unsigned answered; /* a bit for each enum answer_kind received for the open question */
    unsigned silent;   /* a bit for each enum answer_kind that this printer never gives */
    unsigned conditions[ANSWER_KINDS];
    bool knows_model;
    bool withdraws;           /* the open question includes a ~JA */
    enum holding held_before; /* what the printer held just before the ~JA */
    bool status_is_overdue;   /* an earlier ~HS may yet be answered */
    /* The results of the last finished question. */
    enum holding holding;
    bool has_half_format;
    enum withdrawal withdrawal;
};

/* Starts a status question, and appends its commands to `out`; with a ~JA if `withdraws`. */
void status_poll_ask(struct status_poll *poll, bool withdraws, struct buf *out, int64_t now);

/* Restarts the open question's timeout from the time `since`, unless that is 0. */
void status_poll_postpone(struct status_poll *poll, int64_t since);

/* Whether the printer has begun to answer the open question, which shows that it is there. */
bool status_poll_is_half_answered(const struct status_poll *poll);

/* Whether a question without ~JA is open, and none of its status has arrived yet. */
bool status_poll_is_unanswered(const struct status_poll *poll);

void status_poll_add_answer(struct status_poll *poll, const struct printer_answer *answer,
                            int64_t now);

/* Closes the open question if it is answered or timed out: sets *conditions, and returns true. */
bool status_poll_finish(struct status_poll *poll, int64_t now, unsigned *conditions);

/* How long a printer takes for a label, in ms after sending. A question timed by this reaches the
 * printer just as the label comes out, which saves a round trip. A wrong guess only costs time. */
struct pace {
    int64_t held_ms; /* this many ms after sending, the label was still in the printer */
    int64_t out_ms;  /* this many ms after sending, the label had left; 0 if not known yet */
};

/* Updates the estimate in `pace` with the times measured for the label that has just come out. */
void pace_learn(struct pace *pace, struct pace label);

/* Returns when to ask about the next label, in ms after sending; 0 if nothing is known yet. */
int64_t pace_aim_ms(const struct pace *pace);

#endif
