/* Dates that count from another, and lots that hold one. Days are YYYYMMDD. Pure. */
#ifndef JOB_DATING_H
#define JOB_DATING_H

#include "job/job.h"

struct dating_span {
    bool is_from_today; /* else from the job's own day */
    int months;
    int days;
};

/* False unless the text is one like "today", "21 days" or "18 months". */
bool dating_read_span(const char *text, struct dating_span *span);

int dating_add(int day, const struct dating_span *span);

/* Whether a lot has any placeholder. */
bool dating_is_pattern(const char *lot);

/* Adds the lot that a pattern gives on that day. A meta that the job lacks is an error, unless
 * stand_in gives a value for it. */
bool dating_write_lot(const char *pattern, int day, const struct job_texts *meta,
                      const char *stand_in, struct buf *lot, struct errors *errors);

#endif
