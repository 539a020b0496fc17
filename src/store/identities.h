/* Gives labels their identities, each at most once for all time. */
#ifndef STORE_IDENTITIES_H
#define STORE_IDENTITIES_H

#include "store/records.h"

/* Fills in the identity and the EPC of count labels of a job, whose numbers are set. On false,
 * with a fault, nothing has been used up. */
bool identities_take(struct db *db, const struct job_record *job, struct label_record *labels,
                     size_t count, struct faults *faults);

#endif
