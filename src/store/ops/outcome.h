/* Records how the printing of a label has ended, and makes the changes that follow from that. */
#ifndef STORE_OPS_OUTCOME_H
#define STORE_OPS_OUTCOME_H

#include "store/db/work.h"
#include "store/ops/label_under_way.h"

/* Records the dispatch's outcome, and adds the copies, replacement or hold that it calls for. */
DECLARE_TASK(outcome_record, struct dispatch);

/* Sets a warning flag on a label. A void label, which is bad anyway, takes only FLAG_WITHDRAWN. */
void outcome_warn(struct db *db, struct label_key key, enum label_flag flag);

#endif
