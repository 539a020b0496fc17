/* What the store knows of the printers: those of the config, and then any that the config has lost
 * while labels wait for them. */
#ifndef STORE_QUERY_OVERVIEW_H
#define STORE_QUERY_OVERVIEW_H

#include "store/db/work.h"
#include "store/record/actions.h"
#include "store/record/holds.h"
#include "store/record/printers.h"

/* Some of a printer's labels, each in its job. */
struct label_selection {
    struct job_label *items;
    size_t count;
    int64_t total; /* with those that are left out */
};

struct printer_record {
    char name[CONFIG_NAME_SIZE];
    struct queue_record queue;
    struct hold_list holds;
    struct label_selection last; /* the label that was last sent, if there is one */
    struct printer_counts counts;
    bool has_recent; /* only where one printer is read */
    struct label_selection recent;
    struct label_selection discards; /* of these two, the latest, oldest first */
    struct label_selection unlabelled;
    struct action_list actions;
};

/* Its owner calls overview_forget(). */
struct overview {
    const struct config *config;
    const char *only; /* a printer's name, or NULL for all */
    size_t next;      /* printer of the config */
    bool is_complete;
    /* The slice. */
    struct printer_record *printers;
    size_t count;
};

/* A task on a struct overview that holds no slice: reads the next. */
DECLARE_TASK(overview_read, struct overview);

/* The same for one printer, whether or not the config or the store knows it. */
void overview_read_one(struct db *db, struct overview *overview);

void overview_forget(struct overview *overview);

struct gauge {
    char printer[CONFIG_NAME_SIZE];
    int waiting;
    bool is_held;
};

/* Its owner frees the items. */
struct gauges {
    const struct config *config;
    struct gauge *items;
    size_t count;
};

/* An item for each printer. */
DECLARE_TASK(overview_read_gauges, struct gauges);

#endif
