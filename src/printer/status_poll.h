/* Status questions to a printer, one at a time: what to send, what the answers add up to, and when
 * a question finds a label just out. No I/O and no clock. Private to src/printer. */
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
    WITHDRAWAL_PENDING, /* the printer still counts a format: printing, or not dropped yet */
    WITHDRAWAL_BLIND,   /* a fault has silenced ~HS, so the result is unknown */
};

/* The state of the questions on one connection. Zero it for each new connection. */
struct status_poll {
    int64_t deadline;  /* when the open question times out; 0 if none is open */
    unsigned answered; /* the kinds of answer that the open question has got, a bit each */
    unsigned silent;   /* the kinds of answer that this printer never gives */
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

/* Opens a question, and appends its commands to out. With withdraws, they include a ~JA. */
void status_poll_ask(struct status_poll *poll, bool withdraws, struct buf *out, int64_t now);

/* Restarts the open question's timeout from since, unless since is 0. */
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
    int64_t held_ms; /* a question at this time found the label still in the printer */
    int64_t out_ms;  /* a question at this time found the label out; 0 until the first label */
};

/* Updates the pace with the two times of the label that has just come out. */
void pace_learn(struct pace *pace, struct pace label);

/* Returns when to ask about the next label, in ms after sending; 0 if nothing is known yet. */
int64_t pace_aim_ms(const struct pace *pace);

#endif
