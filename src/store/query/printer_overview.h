/* Reads each printer's queue, holds and recent labels: first for the printers in the config, then
 * for any that have been removed from it while labels wait for them. */
#ifndef STORE_QUERY_PRINTER_OVERVIEW_H
#define STORE_QUERY_PRINTER_OVERVIEW_H

#include "store/db/work.h"
#include "store/record/actions.h"
#include "store/record/holds.h"
#include "store/record/printers.h"

/* Some of a printer's labels, each with its job. */
struct label_selection {
    struct job_label *items;
    size_t count;
    int64_t total; /* how many such labels exist, including those not in `items` */
};

struct printer_record {
    char name[CONFIG_NAME_SIZE];
    struct queue_record queue;
    struct hold_list holds;
    struct label_selection last; /* the label that was last sent, if there is one */
    struct printer_counts counts;
    bool has_recent; /* whether `recent` was read, as it is only for a single printer */
    struct label_selection recent;
    struct label_selection discards; /* the latest labels to throw away, oldest first */
    struct label_selection unlabelled;
    struct action_list actions;
};

/* Reads the printers a few at a time. Free each such slice with overview_forget(). */
struct overview {
    const struct config *config;
    const char *only; /* a printer's name, or NULL for all */
    size_t next;      /* the index in the config of the next printer to read */
    bool is_complete;
    /* The printers that the last overview_read() has read. */
    struct printer_record *printers;
    size_t count;
};

/* Reads the next few printers. Call overview_forget() between two calls. */
DECLARE_TASK(overview_read, struct overview);

/* Reads the printer overview->only, even if neither the config nor the store knows it. */
void overview_read_one(struct db *db, struct overview *overview);

void overview_forget(struct overview *overview);

struct gauge {
    char printer[CONFIG_NAME_SIZE];
    int waiting;
    bool is_held;
};

/* Each printer's queue length and whether it is held, for the metrics. The caller frees `items`. */
struct gauges {
    const struct config *config;
    struct gauge *items;
    size_t count;
};

DECLARE_TASK(overview_read_gauges, struct gauges);

#endif
