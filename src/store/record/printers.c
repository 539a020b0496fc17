#include "store/record/printers.h"

#include "base/text.h"
#include "store/db/db.h"

struct queue_record printers_read_queue(struct db *db, const char *printer)
{
    struct queue_record queue = {0};
    sqlite3_stmt *row = db_query(db,
                                 "SELECT waiting, voids, last_job, last_number, is_applicator,"
                                 " is_out_of_step, iif(epc_write, epc_write, user_write)"
                                 " FROM printers WHERE name = ?",
                                 printer);
    while (db_row(db, row)) {
        queue.waiting = sqlite3_column_int(row, 0);
        queue.voids = sqlite3_column_int(row, 1);
        queue.last = (struct label_key){sqlite3_column_int64(row, 2), sqlite3_column_int(row, 3)};
        queue.is_applicator = sqlite3_column_int(row, 4);
        queue.is_out_of_step = sqlite3_column_int(row, 5);
        queue.write = (enum epc_write)db_choice_or_damage(row, 6, EPC_WRITES, &(bool){0});
    }
    return queue;
}

void printers_add_waiting(struct db *db, const char *printer, int change)
{
    if (change)
        db_run(db,
               "INSERT INTO printers (name, waiting) VALUES (?1, ?2)"
               " ON CONFLICT DO UPDATE SET waiting = waiting + ?2",
               printer, change);
}

void printers_set_voids(struct db *db, const char *printer, int voids)
{
    db_run(db, "UPDATE printers SET voids = ? WHERE name = ?", voids, printer);
}

void printers_set_last(struct db *db, const char *printer, struct label_key label)
{
    db_run(db, "UPDATE printers SET last_job = ?, last_number = ? WHERE name = ?", label.job,
           label.number, printer);
}

void printers_set_mode(struct db *db, const char *printer, bool is_applicator)
{
    if (is_applicator != printers_read_queue(db, printer).is_applicator)
        db_run(db,
               "INSERT INTO printers (name, is_applicator) VALUES (?1, ?2)"
               " ON CONFLICT DO UPDATE SET is_applicator = ?2",
               printer, is_applicator);
}

void printers_set_out_of_step(struct db *db, const char *printer, bool is_out_of_step)
{
    db_run(db, "UPDATE printers SET is_out_of_step = ? AND waiting WHERE name = ?", is_out_of_step,
           printer);
}

void printers_set_attempt(struct db *db, const char *printer, const char *attempt)
{
    db_run(db, "UPDATE printers SET attempt = ? WHERE name = ?", attempt, printer);
}

bool printers_set_conditions(struct db *db, const char *printer, enum printer_state state,
                             unsigned conditions)
{
    return conditions != db_number(db, "SELECT conditions FROM printers WHERE name = ?", printer) &&
           db_run(db,
                  "INSERT INTO printers (name, own_state, conditions) VALUES (?1, ?2, ?3)"
                  " ON CONFLICT DO UPDATE SET own_state = ?2, conditions = ?3",
                  printer, state, conditions);
}

void printers_note_write(struct db *db, bool has_user, const struct label_record *label)
{
    db_run(db,
           has_user ? "UPDATE printers SET user_write = ?1, user_misses = 0"
                      " WHERE name = ?2 AND (user_write != ?1 OR user_misses)"
                    : "UPDATE printers SET epc_write = ?1, misses = 0"
                      " WHERE name = ?2 AND (epc_write != ?1 OR misses)",
           label->write, label->printer);
}

void printers_note_miss(struct db *db, bool has_user, const struct label_record *label)
{
    db_run(db,
           has_user ? "UPDATE printers SET user_misses = user_misses + 1 WHERE name = ?"
                    : "UPDATE printers SET misses = misses + 1 WHERE name = ?",
           label->printer);
}

/* The column `recent` lists labels, each as its job's key and its number, in this many digits. */
enum {
    JOB_DIGITS = 14,
    NUMBER_DIGITS = 8,
    DIGITS = JOB_DIGITS + NUMBER_DIGITS,
};

void printers_count_label(struct db *db, int64_t job, const struct label_record *label, int day)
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
           label->printer, day, label->state == LABEL_VOID, key, (int64_t)PRINTERS_RECENT * DIGITS);
}

void printers_read_counts(struct db *db, const char *printer, int day,
                          struct printer_counts *counts)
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
             strlen(at) >= DIGITS && counts->recent_count < PRINTERS_RECENT; at += DIGITS)
            counts->recent[counts->recent_count++] =
                (struct label_key){(int64_t)text_digits_value(at, JOB_DIGITS),
                                   (int)text_digits_value(at + JOB_DIGITS, NUMBER_DIGITS)};
    }
}
