/* The states of labels, jobs and queues, and their names. The numbers are stored: add at the end
 * of a list, and never reorder one. */
#ifndef STORE_STATES_H
#define STORE_STATES_H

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

/* Why a label is void, unknown or cancelled. */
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
    REASONS,
};

enum label_flag {
    FLAG_TEST = 1, /* passes a hold, and is never replaced */
    FLAG_CHECK_PRINT = 2,
    FLAG_SAME_TID = 4,
};

enum hold {
    HOLD_OPERATOR,
    HOLD_VOIDS,
    HOLD_UNKNOWN,
    HOLD_DPI,
    HOLD_CANNOT_PRINT,
    HOLDS,
};

struct explained {
    const char *code;
    const char *message;
};

extern const char *const states_label[LABEL_STATES];
extern const char *const states_job[JOB_STATES];
extern const char *const states_resolution[RESOLUTIONS];
extern const struct explained states_reason[REASONS];
extern const struct explained states_hold[HOLDS];

#endif
