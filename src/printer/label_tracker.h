/* Tracks one label through a printer, from its first byte until it is out, withdrawn or given up.
 * The tracker does not use the store. Private to src/printer.
 *
 *   ENCODING  the tag has been read back, good or bad               -> LEAVING
 *   LEAVING   a later status shows that the printer holds no label  -> the end
 *
 * A label with no read-back starts in LEAVING. A void at an applicator ends only after the printer
 * has been asked for its program position, which tells where the box is. In either stage the label
 * ends if it is withdrawn, or if for confirm_timeout the printer neither holds it nor reports a
 * fault. A broken link ends it too, unless the printer holds it both before and after. */
#ifndef PRINTER_LABEL_TRACKER_H
#define PRINTER_LABEL_TRACKER_H

#include "printer/readback.h"
#include "printer/session.h"

enum tracker_stage {
    TRACKER_ENCODING,
    TRACKER_LEAVING,
};

/* The strongest sign of the label that the printer's status has shown so far. */
enum tracker_evidence {
    SEEN_NOTHING,
    SEEN_RECEIVED,
    SEEN_HELD,
    SEEN_WAITING, /* held for a start signal, or for longer than a print takes */
};

struct tracker {
    struct session *session; /* the caller sets this once, in a zeroed struct */
    struct readback readback;
    struct pace pace; /* pace and readback carry over from label to label */
    enum tracker_stage stage;
    enum tracker_evidence evidence;
    enum label_reason lost_reason; /* link_lost or restart, until the label is seen again; else 0 */
    bool is_test;
    bool is_to_withdraw;
    unsigned connection;
    unsigned first_fresh;    /* answers to earlier status questions are too old to count */
    uint64_t written_before; /* the transport's byte count where the label starts */
    int64_t sent_at;
    int64_t held_ms; /* when a question last found the label held, in ms after sent_at */
    int64_t stage_since;
    int64_t withdraw_sent_at; /* time of the first ~JA that left the label counted, or 0 */
    bool is_unstoppable;      /* the label has outlasted that ~JA, so it is printing */
    bool was_held_unread;     /* the printer counted the label before its read-back */
    bool was_held_read;       /* the printer counted the label after its read-back */
    int64_t position_due;     /* deadline for the printer's program position, or 0 if not asked */
    int64_t time_left;        /* what was left of confirm_timeout at counted_at */
    int64_t counted_at;

    /* The members below are set when the label ends. */
    struct outcome outcome;
    bool may_be_held; /* the printer may still hold the label */
    bool is_out;      /* the printer's last status showed that the label had left */
};

/* tracker_send() renders the dispatch's label, sends it and starts to track it. tracker_adopt()
 * starts to track a label that the daemon's last run left waiting in the printer. */
void tracker_send(struct tracker *tracker, const struct dispatch *dispatch, int64_t now);
void tracker_adopt(struct tracker *tracker, const struct dispatch *dispatch, int64_t now);

/* Takes one read-back answer from the printer. Returns true if it is about the tracked label. */
bool tracker_add_answer(struct tracker *tracker, const struct printer_answer *answer, int64_t now);

struct tracker_options {
    bool is_expired;  /* the label is cancelled or expired: withdraw it if it waits */
    bool is_replaced; /* a reload removes or replaces the printer: nothing pauses the timeout */
};

/* Call after each session_step(). Returns true when the label has ended; see tracker->outcome. */
bool tracker_step(struct tracker *tracker, struct tracker_options options, int64_t now);

/* Ends the label now: as unknown for that reason, unless its tag was bad or no byte was sent. */
void tracker_give_up(struct tracker *tracker, enum label_reason reason, int64_t now);

/* Returns what the store should know before the label ends: warnings, whether it waits, its TID. */
struct outcome tracker_progress(const struct tracker *tracker);

/* tracker_next_question() returns when to call session_ask() next, passing is_to_withdraw.
 * tracker_deadline() returns the latest time for the next tracker_step(). */
int64_t tracker_next_question(const struct tracker *tracker);
int64_t tracker_deadline(const struct tracker *tracker, int64_t now);

#endif
