/* One label's way through a printer, from its first byte until it is out, withdrawn or given up.
 * It knows no store.
 *
 *   ENCODING  its tag has been read back, well or badly            -> LEAVING
 *   LEAVING   a status that comes after that no longer counts it   -> the end
 *
 * An applicator's void then waits a moment more, for the program position that tells where its box
 * is. A label with no read-back starts in LEAVING. In either stage it ends if it is withdrawn, or
 * if the printer neither holds it nor reports a fault for confirm_timeout. A broken link ends it
 * too, unless the printer held it before and still does afterwards. */
#ifndef PRINTER_LABEL_TRACKER_H
#define PRINTER_LABEL_TRACKER_H

#include "printer/readback.h"
#include "printer/session.h"

enum tracker_stage {
    TRACKER_ENCODING,
    TRACKER_LEAVING,
};

/* What the printer has shown of the label. */
enum tracker_evidence {
    SEEN_NOTHING,
    SEEN_RECEIVED,
    SEEN_HELD,
    SEEN_WAITING, /* for a start signal, or for longer than a print takes */
};

struct tracker {
    struct session *session; /* set once, in a zeroed struct */
    struct readback readback;
    struct pace pace; /* like the proof, it lasts from label to label */
    enum tracker_stage stage;
    enum tracker_evidence evidence;
    enum label_reason lost_reason; /* why it has not been seen on this connection, or 0 */
    bool is_test;
    bool is_to_withdraw;
    unsigned connection;
    unsigned first_fresh;    /* the first question whose answer counts for the next step */
    uint64_t written_before; /* the transport's count of bytes */
    int64_t sent_at;
    int64_t held_ms; /* as in struct pace, for this label */
    int64_t stage_since;
    int64_t withdraw_sent_at; /* the first ~JA after which it was still counted, or 0 */
    bool is_unstoppable;      /* it has outlasted that */
    bool was_held_unread;     /* the printer has counted it before its read-back */
    bool was_held_read;       /* and after that */
    int64_t position_due; /* until when a void that is out waits for the program position, or 0 */
    int64_t time_left;
    int64_t counted_at;

    /* At the end. */
    struct outcome outcome;
    bool may_be_held; /* still, by the printer */
    bool is_out;      /* by the printer's last status */
    bool is_seen_out; /* so the printer has finished all earlier labels */
};

/* Each begins on the one label of a planned job: by sending it, or by taking it over as an earlier
 * run has left it in the printer. */
void tracker_send(struct tracker *tracker, const struct job_record *job, int64_t now);
void tracker_adopt(struct tracker *tracker, const struct dispatch *dispatch, int64_t now);

/* Takes a read-back. True if it is this label's. */
bool tracker_add_answer(struct tracker *tracker, const struct printer_answer *answer, int64_t now);

struct tracker_options {
    bool is_expired;  /* withdraw it, if it waits */
    bool is_replaced; /* another printer is to take over, so nothing stops the clock */
};

/* Takes what the session has found. True at the end. */
bool tracker_step(struct tracker *tracker, struct tracker_options options, int64_t now);

/* Ends it at once, as unknown for that reason unless more is known. */
void tracker_give_up(struct tracker *tracker, enum label_reason reason, int64_t now);

/* What is worth storing before the end. */
struct outcome tracker_progress(const struct tracker *tracker);

/* The time for the next question, and the latest for the next step. */
int64_t tracker_next_question(const struct tracker *tracker);
int64_t tracker_deadline(const struct tracker *tracker, int64_t now);

#endif
