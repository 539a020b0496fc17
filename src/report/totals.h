/* Cases, counted and weighed in groups. */
#ifndef REPORT_TOTALS_H
#define REPORT_TOTALS_H

#include "report/sheet.h"
#include "store/db/work.h"
#include "store/query/tally.h"

enum {
    TOTALS_PARTS_MAX = 8
};

/* What the cases of a group have in common. */
struct grouping {
    size_t count;
    struct grouping_part {
        const struct column *kind;
        char name[sizeof "meta." + JOB_NAME_SIZE];
    } parts[TOTALS_PARTS_MAX];
};

/* Pure: adds the parts of a list such as "day, lot". A bad one is an error in the field "by". */
void totals_read_grouping(const char *list, struct grouping *grouping, struct errors *errors);

struct totals {
    const struct grouping *grouping;
    struct column columns[TOTALS_PARTS_MAX + 2 + RECALL_UNITS];
    struct sheet sheet;
    struct tally tally;
    struct buf key;
};

/* The struct and the grouping must last until the book is closed. */
void totals_start(struct totals *totals, struct book *book, const struct grouping *grouping);
void totals_add(struct totals *totals, const struct case_record *record);

/* Writes the rows. */
void totals_end(struct totals *totals);

struct totals_export {
    struct selection selection;
    struct grouping grouping;
};

DECLARE_TASK(totals_write, struct totals_export);

#endif
