/* Cases, counted and weighed by GTIN and lot: what is on a pallet, or before a reader. Pure. */
#ifndef JOB_CONTENTS_H
#define JOB_CONTENTS_H

#include "job/recall.h"

/* A zeroed struct is that of no cases. */
struct amount {
    int64_t cases;
    int64_t unweighed;
    struct {
        int64_t cases; /* that state this unit */
        int64_t sum;
        int decimals; /* the most that any has */
    } net[RECALL_UNITS];
};

struct contents_row {
    char gtin[15];
    char lot[21];
    int earliest[RECALL_DATES]; /* 0 if no case has that date */
    bool differs[RECALL_DATES]; /* some case has another, or none */
    struct amount amount;
};

/* A zeroed struct is an empty one; its owner frees the rows. */
struct contents {
    struct contents_row *rows;
    size_t count;
};

void contents_count(struct amount *amount, const struct recall_facts *facts);

/* The sum of one unit; "" if no case states it. Gives the text. */
const char *contents_write_sum(const struct amount *amount, int unit, char text[RECALL_TEXT_SIZE]);

/* Adds a case, whose data has AI 01. */
void contents_add(struct contents *contents, const struct gs1_data *data);

/* After the last: leaves one row for each GTIN and lot, in their order. */
void contents_finish(struct contents *contents);

/* All rows as one, whose GTIN and lot are "" unless all have the same. */
struct contents_row contents_sum(const struct contents *contents);

#endif
