/* The states of labels, jobs, queues and pallets, and their names. The numbers are stored: add at
 * the end of a list, and never reorder one. */
#ifndef STORE_DB_STATES_H
#define STORE_DB_STATES_H

#include <stdbool.h>

enum label_state {
    LABEL_ENCODED,
    LABEL_QUEUED,
    LABEL_SENDING,
    LABEL_VERIFIED,
    LABEL_SENT,
    LABEL_VOID,
    LABEL_UNKNOWN,
    LABEL_CANCELLED,
    LABEL_STATES,
};

enum job_state {
    JOB_ENCODED,
    JOB_QUEUED,
    JOB_PRINTING,
    JOB_HELD, /* never stored: it is a job not yet ended whose printer has a hold */
    JOB_DONE,
    JOB_FAILED,
    JOB_CANCELLED,
    JOB_STATES,
};

enum resolution {
    RESOLVED_NOT,
    RESOLVED_PRINTED,
    RESOLVED_REPLACE,
    RESOLVED_DISCARD,
    RESOLUTIONS
};

/* Why a label is void, unknown or cancelled, or stays sending. */
enum label_reason {
    REASON_NONE,
    REASON_NO_READ_BACK,
    REASON_PREVIOUS_EPC,
    REASON_WRONG_EPC,
    REASON_WRONG_LENGTH,
    REASON_NO_TID,
    REASON_TIMEOUT,
    REASON_LINK_LOST,
    REASON_RESTART,
    REASON_REQUESTED,
    REASON_EXPIRED,
    REASON_SAME_TID,
    REASON_RESTORED,
    REASON_STORE_FAILED,
    REASON_WAITING,
    REASON_WITHDRAWN,
    REASON_IGNORED,
    REASON_MAYBE_WITHDRAWN,
    REASON_WRONG_USER,
    REASON_SHORT_TID,
    REASONS,
};

enum label_flag {
    FLAG_TEST = 1, /* passes a hold, and is replaced only to try another write */
    FLAG_CHECK_PRINT = 2,
    FLAG_SAME_TID = 4,
    FLAG_TO_DISCARD = 8,
    FLAG_WITHDRAWN = 16,     /* the printer dropped it unprinted */
    FLAG_SAME_IDENTITY = 32, /* as an earlier label, by an operator's order */
    FLAG_DIRECTED = 64,      /* to a printer by name, whichever its job has */
    FLAG_DISCARDED = 128,
    FLAG_UNLABELLED = 256, /* its box has no good label; see applicator.h */
    FLAG_ON_BOX = 512,     /* a void or unknown label that an applicator may have put on a box */
    FLAG_EXTRA = 1024,     /* a reprint or a further copy, for which no box is on its way */
};

enum hold {
    HOLD_OPERATOR,
    HOLD_VOIDS,
    HOLD_UNKNOWN,
    HOLD_DPI,
    HOLD_CANNOT_PRINT,
    HOLD_NO_REPLACEMENT,
    HOLD_VOID_LABEL,
    HOLD_OUT_OF_STEP,
    HOLDS,
};

/* As the journal has it. */
enum printer_state {
    PRINTER_READY,
    PRINTER_NOT_READY,
    PRINTER_OFFLINE,
    PRINTER_HELD,
    PRINTER_STATES,
};

enum pallet_state {
    PALLET_OPEN,
    PALLET_CLOSED,
    PALLET_BROKEN,
    PALLET_STATES,
};

struct explained {
    const char *code;
    const char *message;
};

extern const char *const states_label[LABEL_STATES];
extern const char *const states_job[JOB_STATES];
extern const char *const states_printer[PRINTER_STATES];
extern const char *const states_pallet[PALLET_STATES];
extern const char *const states_resolution[RESOLUTIONS];
extern const struct explained states_reason[REASONS];
extern const struct explained states_hold[HOLDS];

/* Whether a label is out, or the caller's to print, and fit for a case. */
bool states_is_good(enum label_state state, enum resolution resolution);

/* For bad tags that were withdrawn. */
extern const char states_feed_advice[];

/* Whether a label has or may have come out, and has not been given up. SQL has it as is_out(). */
bool states_is_out(enum label_state state, enum resolution resolution);

/* Whether a job in that state will change by itself. */
static inline bool states_is_moving(enum job_state state)
{
    return state == JOB_QUEUED || state == JOB_PRINTING;
}

#endif
