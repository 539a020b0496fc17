/* Relative dates such as "21 days", and lot patterns such as {yy}{jjj}. Days are YYYYMMDD. */
#ifndef JOB_SHELF_LIFE_H
#define JOB_SHELF_LIFE_H

#include "job/job.h"

struct shelf_life_span {
    bool is_from_today; /* counted from today, not from the job's packaging or production date */
    int months;
    int days;
};

/* Parses a text such as "today", "21 days" or "18 months". Returns false for any other. */
bool shelf_life_read_span(const char *text, struct shelf_life_span *span);

int shelf_life_add(int day, const struct shelf_life_span *span);

/* Whether a lot has a placeholder, such as {yy}. */
bool shelf_life_is_pattern(const char *lot);

/* Appends `pattern` to `lot`, with its placeholders filled in for `day`. A {meta.NAME} that `meta`
 * lacks becomes `stand_in`, or is an error if that is NULL. */
bool shelf_life_write_lot(const char *pattern, int day, const struct job_texts *meta,
                          const char *stand_in, struct buf *lot, struct errors *errors);

#endif
