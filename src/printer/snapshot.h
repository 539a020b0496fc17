/* What is known of a printer at one moment. A plain value, to be copied between threads. */
#ifndef PRINTER_SNAPSHOT_H
#define PRINTER_SNAPSHOT_H

#include <stdbool.h>
#include <stdint.h>

#include "job/job.h"
#include "printer/status.h"

struct snapshot {
    unsigned conditions;
    int64_t since; /* when they last changed, in milliseconds since 1970 */
    bool is_printing;
    int64_t waiting_since; /* as since, for a label that waits in the printer; else 0 */
    char waiting_job[JOB_ID_SIZE];
    int waiting_number;
    char link_error[STATUS_LINK_ERROR_SIZE];
    enum offline_cause offline_cause;
    char model[STATUS_NAME_SIZE];
    char firmware[STATUS_NAME_SIZE];
    char mode;                                    /* as in a struct printer_answer */
    int dpi;                                      /* 0 if it has not said */
    char answers[ANSWER_KINDS][STATUS_TEXT_SIZE]; /* the last of each kind */
};

/* The code and advice for one of its conditions. The advice for offline depends on the cause. */
static inline struct explained snapshot_explain(const struct snapshot *snapshot,
                                                enum condition condition)
{
    struct explained explained = status_conditions[condition];
    if (condition == CONDITION_OFFLINE && snapshot->offline_cause)
        explained.message = status_offline_causes[snapshot->offline_cause].message;
    return explained;
}

#endif
