/* What is before a reader, from the tags alone (guideline section 1.5). The record is asked only
 * whether one of ours is spent. */
#ifndef REPORT_INVENTORY_H
#define REPORT_INVENTORY_H

#include "report/export.h"
#include "store/db/work.h"

/* Its owner frees the body. */
struct inventory {
    struct export export;
    struct buf body;          /* a list of tags */
    struct gs1_data recalled; /* a GTIN, a lot, both or neither */
    int expires_before;       /* YYYYMMDD, or 0 */
};

DECLARE_TASK(inventory_write, struct inventory);

#endif
