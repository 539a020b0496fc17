#include "store/query/printer_overview.h"

#include <stdlib.h>
#include <strings.h>

#include "base/mem.h"
#include "base/text.h"
#include "store/db/db.h"

enum {
    SLICE_PRINTERS = 10,
    FLAGGED_MAX = 50,
};

/* Iterates over printers that have labels waiting but are not in the config; NULL at the end. */
static const char *next_removed_printer(struct db *db, const struct config *config,
                                        sqlite3_stmt **row)
{
    if (!*row)
        *row = db_query(db, "SELECT name FROM printers WHERE waiting");
    while (db_row(db, *row))
        if (!config_printer(config, db_text(*row, 0)))
            return db_text(*row, 0);
    return NULL;
}

static void add_label(struct db *db, struct label_selection *selection, struct label_key key)
{
    selection->items = mem_grow(selection->items, selection->count, sizeof *selection->items);
    selection->count += labels_read_with_job(db, key, &selection->items[selection->count]);
}

static void forget_labels(struct label_selection *selection)
{
    for (size_t i = 0; i < selection->count; i++)
        jobs_free(&selection->items[i].job);
    free(selection->items);
}

/* SQL for a printer's latest labels with a flag, and their total. The flag must be a literal
 * number, or SQLite does not use the partial index. */
#define FLAGGED(index, flag)                                                                       \
    "SELECT job, number, (SELECT count(*) FROM labels INDEXED BY " index                           \
    " WHERE printer = ?1 AND flags & " flag ")"                                                    \
    " FROM (SELECT changed, job, number FROM labels INDEXED BY " index                             \
    " WHERE printer = ?1 AND flags & " flag                                                        \
    " ORDER BY changed DESC, job DESC, number DESC LIMIT ?2) ORDER BY changed, job, number"

static const char discards_sql[] = FLAGGED("discards", "8");
static const char unlabelled_sql[] = FLAGGED("unlabelled", "256");

static void read_flagged(struct db *db, const char *sql, const char *printer,
                         struct label_selection *selection)
{
    sqlite3_stmt *row = db_query(db, sql, printer, FLAGGED_MAX);
    while (db_row(db, row)) {
        selection->total = sqlite3_column_int64(row, 2);
        add_label(db, selection,
                  (struct label_key){sqlite3_column_int64(row, 0), sqlite3_column_int(row, 1)});
    }
}

static void add_printer(struct db *db, struct overview *overview, const char *name)
{
    overview->printers = mem_grow(overview->printers, overview->count, sizeof *overview->printers);
    struct printer_record *printer = &overview->printers[overview->count++];
    TEXT_SET(printer->name, name);
    printer->queue = printers_read_queue(db, name);
    holds_read(db, name, &printer->holds);
    add_label(db, &printer->last, printer->queue.last);
    printers_read_counts(db, name, config_today(overview->config), &printer->counts);
    for (size_t i = 0; overview->only && i < printer->counts.recent_count; i++)
        add_label(db, &printer->recent, printer->counts.recent[i]);
    read_flagged(db, discards_sql, name, &printer->discards);
    read_flagged(db, unlabelled_sql, name, &printer->unlabelled);
    printer->has_recent = overview->only;
    printer->actions = actions_read_of_printer(db, name);
}

static bool is_slice_full(const struct overview *overview)
{
    size_t labels = 0;
    for (size_t i = 0; i < overview->count; i++)
        labels += overview->printers[i].discards.count + overview->printers[i].unlabelled.count;
    return overview->count == SLICE_PRINTERS || labels >= FLAGGED_MAX;
}

void overview_read(struct db *db, struct overview *overview)
{
    const struct config *config = overview->config;
    const struct printer_config *only =
        overview->only ? config_printer(config, overview->only) : NULL;
    if (only) {
        add_printer(db, overview, only->name);
        return;
    }
    while (!overview->only && overview->next < config->printer_count) {
        if (is_slice_full(overview))
            return;
        add_printer(db, overview, config->printers[overview->next++].name);
    }
    sqlite3_stmt *row = NULL;
    for (const char *name; (name = next_removed_printer(db, config, &row));)
        if (!overview->only || !strcasecmp(name, overview->only))
            add_printer(db, overview, name);
    overview->is_complete = true;
}

void overview_read_one(struct db *db, struct overview *overview)
{
    add_printer(db, overview, overview->only);
}

void overview_forget(struct overview *overview)
{
    for (size_t i = 0; i < overview->count; i++) {
        struct printer_record *printer = &overview->printers[i];
        forget_labels(&printer->recent);
        forget_labels(&printer->discards);
        forget_labels(&printer->unlabelled);
        forget_labels(&printer->last);
        free(printer->actions.items);
    }
    free(overview->printers);
    overview->printers = NULL;
    overview->count = 0;
}

static void add_gauge(struct db *db, struct gauges *gauges, const char *name)
{
    gauges->items = mem_grow(gauges->items, gauges->count, sizeof *gauges->items);
    struct gauge *gauge = &gauges->items[gauges->count++];
    TEXT_SET(gauge->printer, name);
    gauge->waiting = printers_read_queue(db, name).waiting;
    gauge->is_held = holds_any(db, name);
}

void overview_read_gauges(struct db *db, struct gauges *gauges)
{
    for (size_t i = 0; i < gauges->config->printer_count; i++)
        add_gauge(db, gauges, gauges->config->printers[i].name);
    sqlite3_stmt *row = NULL;
    for (const char *name; (name = next_removed_printer(db, gauges->config, &row));)
        add_gauge(db, gauges, name);
}
