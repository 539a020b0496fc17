/* What has lately come out of a printer, kept in its own row so that a status needs no search.
 * Copies and tests are left out. */
#ifndef STORE_RECORD_PRINTER_COUNTS_H
#define STORE_RECORD_PRINTER_COUNTS_H

#include "store/record/records.h"

enum {
    PRINTER_COUNTS_RECENT = 12
};

struct printer_counts {
    int labels; /* on that day, with the voids */
    int voids;
    struct label_key recent[PRINTER_COUNTS_RECENT]; /* newest first */
    size_t recent_count;
};

/* For a label that has just ended. day is YYYYMMDD. */
void printer_counts_note(struct db *db, int64_t job, const struct label_record *label, int day);

void printer_counts_read(struct db *db, const char *printer, int day,
                         struct printer_counts *counts);

#endif
