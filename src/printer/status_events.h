/* Tells the journal when a printer's conditions change, on the delivery thread. It is apart from
 * the sender, which has no turn for that while it watches a label. */
#ifndef PRINTER_STATUS_EVENTS_H
#define PRINTER_STATUS_EVENTS_H

#include "printer/snapshot.h"
#include "store/record/holds.h"
#include "store/store.h"

/* Start with a zeroed one, and keep it while it is busy. */
struct status_events {
    bool is_busy;
    bool has_told;
    int64_t rest_until; /* after the store has failed */
    struct printer_conditions news;
    struct store_work work;
};

/* mailbox is the delivery thread's. */
void status_events_step(struct status_events *status_events, const char *printer,
                        const struct snapshot *snapshot, struct store *store,
                        struct mailbox *mailbox);

#endif
