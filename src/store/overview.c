#include "store/overview.h"

#include <stdlib.h>
#include <strings.h>

#include "base/mem.h"
#include "base/text.h"
#include "store/db.h"

enum {
    SLICE_PRINTERS = 10,
    DISCARDS_MAX = 50,
};

/* Steps to the next printer that has labels waiting and is not in the config; else gives NULL. */
static const char *next_lost(struct db *db, const struct config *config, sqlite3_stmt **row)
{
    if (!*row)
        *row = db_query(db, "SELECT name FROM printers WHERE waiting");
    while (db_row(db, *row))
        if (!config_printer(config, db_text(*row, 0)))
            return db_text(*row, 0);
    return NULL;
}

#define DISCARDS " FROM labels INDEXED BY discards WHERE printer = ? AND flags & 8"

static void read_discards(struct db *db, struct printer_record *printer)
{
    printer->discard_total = db_number(db, "SELECT count(*)" DISCARDS, printer->name);
    sqlite3_stmt *row = db_query(db,
                                 "SELECT job, number FROM (SELECT changed, job, number" DISCARDS
                                 " ORDER BY changed DESC, job DESC, number DESC LIMIT ?)"
                                 " ORDER BY changed, job, number",
                                 printer->name, DISCARDS_MAX);
    while (db_row(db, row)) {
        printer->discards =
            mem_grow(printer->discards, printer->discard_count, sizeof *printer->discards);
        records_read_with_label(db, sqlite3_column_int64(row, 0), sqlite3_column_int(row, 1),
                                &printer->discards[printer->discard_count++]);
    }
}

static void read_recent(struct db *db, struct printer_record *printer)
{
    const struct output *output = &printer->output;
    printer->recent = mem_alloc(output->recent_count * sizeof *printer->recent);
    for (const struct label_key *key = output->recent; key < output->recent + output->recent_count;
         key++) {
        struct job_record *job = &printer->recent[printer->recent_count];
        if (records_read_with_label(db, key->job, key->number, job))
            printer->recent_count++;
        else
            records_free(job);
    }
}

static void add_printer(struct db *db, struct overview *overview, const char *name)
{
    overview->printers = mem_grow(overview->printers, overview->count, sizeof *overview->printers);
    struct printer_record *printer = &overview->printers[overview->count++];
    TEXT_SET(printer->name, name);
    holds_read_queue(db, name, &printer->queue);
    if (records_read_job(db, printer->queue.last_job, &printer->last))
        records_read_label(db, &printer->last, printer->queue.last_number);
    output_read(db, name, config_today(overview->config), &printer->output);
    if (overview->only)
        read_recent(db, printer);
    read_discards(db, printer);
    printer->actions = records_printer_actions(db, name, &printer->action_count);
}

static bool is_slice_full(const struct overview *overview)
{
    size_t discards = 0;
    for (size_t i = 0; i < overview->count; i++)
        discards += overview->printers[i].discard_count;
    return overview->count == SLICE_PRINTERS || discards >= DISCARDS_MAX;
}

void overview_read(struct db *db, void *data)
{
    struct overview *overview = data;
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
    for (const char *name; (name = next_lost(db, config, &row));)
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
        for (size_t j = 0; j < printer->discard_count; j++)
            records_free(&printer->discards[j]);
        free(printer->discards);
        for (size_t j = 0; j < printer->recent_count; j++)
            records_free(&printer->recent[j]);
        free(printer->recent);
        records_free(&printer->last);
        free(printer->actions);
    }
    free(overview->printers);
    overview->printers = NULL;
    overview->count = 0;
}

static void add_gauge(struct db *db, struct gauges *gauges, const char *name)
{
    struct queue_record queue;
    holds_read_queue(db, name, &queue);
    gauges->items = mem_grow(gauges->items, gauges->count, sizeof *gauges->items);
    struct gauge *gauge = &gauges->items[gauges->count++];
    TEXT_SET(gauge->printer, name);
    gauge->waiting = queue.waiting;
    gauge->is_held = queue.hold_count > 0;
}

void overview_read_gauges(struct db *db, void *data)
{
    struct gauges *gauges = data;
    for (size_t i = 0; i < gauges->config->printer_count; i++)
        add_gauge(db, gauges, gauges->config->printers[i].name);
    sqlite3_stmt *row = NULL;
    for (const char *name; (name = next_lost(db, gauges->config, &row));)
        add_gauge(db, gauges, name);
}
