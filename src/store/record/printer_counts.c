#include "store/record/printer_counts.h"

#include "base/text.h"
#include "store/db/db.h"

/* Of each label in the column recent; part of the stored format. */
enum {
    JOB_DIGITS = 14,
    NUMBER_DIGITS = 8,
    DIGITS = JOB_DIGITS + NUMBER_DIGITS,
};

void printer_counts_note(struct db *db, int64_t job, const struct label_record *label, int day)
{
    if (label->copy_of || label->flags & FLAG_TEST || label->reason == REASON_WITHDRAWN)
        return;
    char key[DIGITS + 1];
    text_put_digits(key, JOB_DIGITS, (uint64_t)job);
    text_put_digits(key + JOB_DIGITS, NUMBER_DIGITS, (uint64_t)label->number);
    db_run(db,
           "UPDATE printers SET day = ?2, day_labels = iif(day IS ?2, day_labels, 0) + 1,"
           " day_voids = iif(day IS ?2, day_voids, 0) + ?3,"
           " recent = substr(?4 || ifnull(recent, ''), 1, ?5) WHERE name = ?1",
           label->printer, day, label->state == LABEL_VOID, key,
           (int64_t)PRINTER_COUNTS_RECENT * DIGITS);
}

void printer_counts_read(struct db *db, const char *printer, int day, struct printer_counts *counts)
{
    *counts = (struct printer_counts){0};
    sqlite3_stmt *row = db_query(db,
                                 "SELECT day_labels * (day = ?2), day_voids * (day = ?2), recent"
                                 " FROM printers WHERE name = ?1",
                                 printer, day);
    while (db_row(db, row)) {
        counts->labels = sqlite3_column_int(row, 0);
        counts->voids = sqlite3_column_int(row, 1);
        for (const char *at = db_text(row, 2);
             strlen(at) >= DIGITS && counts->recent_count < PRINTER_COUNTS_RECENT; at += DIGITS)
            counts->recent[counts->recent_count++] =
                (struct label_key){(int64_t)text_digits_value(at, JOB_DIGITS),
                                   (int)text_digits_value(at + JOB_DIGITS, NUMBER_DIGITS)};
    }
}
