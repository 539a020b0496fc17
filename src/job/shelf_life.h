/* Dates that count from another, and lots that hold one. Days are YYYYMMDD. Pure. */
#ifndef JOB_SHELF_LIFE_H
#define JOB_SHELF_LIFE_H

#include "job/job.h"

struct shelf_life_span {
    bool is_from_today; /* else from the job's own day */
    int months;
    int days;
};

/* False unless the text is one like "today", "21 days" or "18 months". */
bool shelf_life_read_span(const char *text, struct shelf_life_span *span);

int shelf_life_add(int day, const struct shelf_life_span *span);

/* Whether a lot has any placeholder. */
bool shelf_life_is_pattern(const char *lot);

/* Adds the lot that a pattern gives on that day. A meta that the job lacks is an error, unless
 * stand_in gives a value for it. */
bool shelf_life_write_lot(const char *pattern, int day, const struct job_texts *meta,
                          const char *stand_in, struct buf *lot, struct errors *errors);

#endif
