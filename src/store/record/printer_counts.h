/* What has lately come out of a printer, kept in its own row so that a status needs no search.
 * Copies and tests are left out. */
#ifndef STORE_RECORD_PRINTER_COUNTS_H
#define STORE_RECORD_PRINTER_COUNTS_H

#include "store/record/records.h"

enum {
    OUTPUT_RECENT = 12
};

struct output {
    int labels; /* on that day, with the voids */
    int voids;
    struct label_key recent[OUTPUT_RECENT]; /* newest first */
    size_t recent_count;
};

/* For a label that has just ended. day is YYYYMMDD. */
void output_note(struct db *db, int64_t job, const struct label_record *label, int day);

void output_read(struct db *db, const char *printer, int day, struct output *output);

#endif
