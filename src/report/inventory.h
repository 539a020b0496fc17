/* Sums up the tags that an RFID reader has seen, from their own data (guideline section 1.5). The
 * store is asked only whether a tag is ours, and whether its label was void or replaced. */
#ifndef REPORT_INVENTORY_H
#define REPORT_INVENTORY_H

#include "report/export.h"

/* A request for an inventory. The route frees body. */
struct inventory {
    struct export export;
    struct buf body;          /* a list of tags */
    struct gs1_data recalled; /* a GTIN, a lot, both or neither */
    int expires_before;       /* YYYYMMDD, or 0 */
};

/* A report task: writes the answer for a struct inventory. */
void inventory_write(struct db *db, void *data);

#endif
