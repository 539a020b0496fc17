/* How a label has left its printer, and what follows from that. */
#ifndef STORE_OPS_OUTCOME_H
#define STORE_OPS_OUTCOME_H

#include "store/db/work.h"
#include "store/ops/dispatch.h"

/* Records its outcome, and does what the printer's settings ask for
 * then: copies, a replacement or a hold. */
DECLARE_TASK(outcome_record, struct dispatch);

/* Adds a warning to a label, unless it has that, or is void and so needs no look. */
void outcome_warn(struct db *db, struct label_key key, enum label_flag flag);

#endif
