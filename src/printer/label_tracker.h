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
    SEEN_WAITING, /* in the buffer for a start signal, or for longer than a print takes */
};

struct tracker {
    struct session *session; /* the caller sets this once, in a zeroed struct */
    struct readback readback;
    struct pace pace; /* how long labels take; it and `readback` carry over to the next label */
    enum tracker_stage stage;
    enum tracker_evidence evidence;
    enum label_reason lost_reason; /* why contact broke; 0 once the label is seen again */
    bool is_test;
    bool is_to_withdraw;
    unsigned connection;
    unsigned first_fresh;    /* number of the first status question whose answer is recent enough */
    uint64_t written_before; /* transport.written just before the label's first byte */
    int64_t sent_at;
    int64_t held_ms; /* when a status last showed the label in the printer, in ms after sent_at */
    int64_t stage_since;
    int64_t withdraw_sent_at; /* when a ~JA first failed to drop the label; else 0 */
    bool is_unstoppable;      /* the label was still there DROPPED_MS after a ~JA, so is printing */
    bool was_held_unread; /* a status showed the label in the printer before its read-back came */
    bool was_held_read;   /* a status showed the label in the printer after its read-back came */
    int64_t position_due; /* deadline for the printer's program position, or 0 if not asked */
    int64_t time_left;    /* ms of confirm_timeout that remained at the time `counted_at` */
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
    bool is_replaced; /* a reload removes or replaces the printer, so time out despite faults */
};

/* Call after each session_step(). Returns true when the label has ended; see tracker->outcome. */
bool tracker_step(struct tracker *tracker, struct tracker_options options, int64_t now);

/* Ends the label now: void if its tag was bad, queued if no byte was sent, else unknown. */
void tracker_give_up(struct tracker *tracker, enum label_reason reason, int64_t now);

/* Returns what to store before the label ends: its warnings, its TID, and whether it is waiting. */
struct outcome tracker_progress(const struct tracker *tracker);

/* tracker_next_question() returns when to call session_ask() next, with tracker->is_to_withdraw.
 * tracker_deadline() returns the latest time for the next tracker_step(). */
int64_t tracker_next_question(const struct tracker *tracker);
int64_t tracker_deadline(const struct tracker *tracker, int64_t now);

#endif
