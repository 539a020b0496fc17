/* Asks a printer how it is, one question at a time, and puts its answers together. It knows no
 * socket and no clock of its own. */
#ifndef PRINTER_STATUS_POLL_H
#define PRINTER_STATUS_POLL_H

#include <stdbool.h>
#include <stdint.h>

#include "base/buf.h"
#include "printer/status.h"

/* Whether the printer has a format that it has yet to print. */
enum holding {
    HOLDING_UNKNOWN, /* ~HS is silent */
    HOLDING_NONE,
    HOLDING_SOME,
};

/* What came of a ~JA. */
enum withdrawal {
    WITHDRAWAL_NONE, /* none was sent, or the printer held nothing */
    WITHDRAWAL_DONE,
    WITHDRAWAL_PENDING, /* it still counts a format: one that is printing, or not dropped yet */
    WITHDRAWAL_BLIND,   /* a fault keeps the printer from saying */
};

/* Zero it for each new connection. */
struct status_poll {
    int64_t deadline;  /* 0 unless a question is open */
    unsigned answered; /* kinds of reply to the open question, a bit each */
    unsigned silent;   /* kinds that this printer has shown not to give */
    unsigned conditions[ANSWER_KINDS];
    bool knows_model;
    bool withdraws;           /* the open question has a ~JA */
    enum holding held_before; /* that ~JA */
    bool status_is_overdue;   /* an earlier ~HS may yet be answered */
    /* As the last question left them. */
    enum holding holding;
    bool has_half_format;
    enum withdrawal withdrawal;
};

/* Adds the question to what is to be sent. One that withdraws has the printer drop what it holds.
 */
void status_poll_ask(struct status_poll *poll, bool withdraws, struct buf *out, int64_t now);

/* Counts the time for the answer from that moment, unless it is 0 or no question is open. */
void status_poll_postpone(struct status_poll *poll, int64_t since);

/* Whether the printer has begun to answer the open question, and so is there. */
bool status_poll_is_half_answered(const struct status_poll *poll);

/* Whether a plain question is open, and all of its status is still to come. */
bool status_poll_is_unanswered(const struct status_poll *poll);

void status_poll_add_answer(struct status_poll *poll, const struct printer_answer *answer,
                            int64_t now);

/* If the open question is settled, closes it, gives the conditions and returns true. */
bool status_poll_finish(struct status_poll *poll, int64_t now, unsigned *conditions);

/* Times are in ms after a label was sent. Start with a zeroed struct. */
struct pace {
    int64_t held_ms; /* a question asked then found the label still in the printer */
    int64_t out_ms;  /* and one asked then found it out; 0 until the first label */
};

/* Takes the same two times of the label that has just come out. */
void pace_learn(struct pace *pace, struct pace label);

/* The time at which to ask about the next label, or 0 if nothing is known. */
int64_t pace_aim_ms(const struct pace *pace);

#endif
