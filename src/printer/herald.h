/* Tells the journal when a printer's conditions change, on the delivery thread. It is apart from
 * the courier, which has no turn for that while it watches a label. */
#ifndef PRINTER_HERALD_H
#define PRINTER_HERALD_H

#include "printer/report.h"
#include "store/holds.h"
#include "store/store.h"

/* Start with a zeroed one, and keep it while it is busy. */
struct herald {
    bool is_busy;
    bool has_told;
    int64_t rest_until; /* after the store has failed */
    struct printer_conditions news;
    struct store_work work;
};

/* mailbox is the delivery thread's. */
void herald_step(struct herald *herald, const char *printer, const struct report *report,
                 struct store *store, struct mailbox *mailbox);

#endif
