/* What a recall filters and sums by, in the forms of the record's columns. Pure. */
#ifndef JOB_RECALL_H
#define JOB_RECALL_H

#include "job/job.h"
#include "job/weight.h"

enum recall_date {
    RECALL_PRODUCTION,
    RECALL_PACKAGING,
    RECALL_BEST_BEFORE,
    RECALL_SELL_BY,
    RECALL_EXPIRATION,
    RECALL_DATES,
};

enum {
    RECALL_UNITS = WEIGHT_LB + 1,
    RECALL_TEXT_SIZE = 24,
};

struct recall_field {
    const char *name; /* in a job, and in answers */
    const char *code;
};

extern const struct recall_field recall_dates[RECALL_DATES];
extern const struct recall_field recall_weights[RECALL_UNITS];

/* 0 stands for none. */
struct recall_facts {
    int64_t gtin;
    int dates[RECALL_DATES]; /* YYYYMMDD, with the day 00 where the label has it */
    /* In hundred-thousandths, so that sums are exact; -1 stands for none. */
    int64_t net[RECALL_UNITS];
    int decimals[RECALL_UNITS]; /* as printed */
};

struct recall_facts recall_read(const struct gs1_data *data);

/* Whether the job's labels go on cases: it has a GTIN (01), and is no step one. */
bool recall_is_for_cases(const struct job *job);

/* The day that a date stands for: day 00 is the month's last (General Specifications 3.4). */
int recall_day(int date);

/* YYYY-MM-DD, or YYYY-MM for day 00; "" for none. Each gives the text. */
const char *recall_write_date(int date, char text[RECALL_TEXT_SIZE]);

/* With no unit; "" for none. Any further decimals must be zeros. */
const char *recall_write_weight(int64_t net, int decimals, char text[RECALL_TEXT_SIZE]);

#endif
