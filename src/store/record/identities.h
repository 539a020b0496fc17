/* Gives labels their identities, each to one label at most for all time.
 *
 * An identity that a caller gave is free again while every label of its job is cancelled, since
 * none has left. Its claim stays on record all the same, so no counter ever issues it.
 *
 * A pallet is the exception: closing it publishes its identity, in the answer, the feed and EPCIS,
 * whether or not its label prints. From then on no job but that of its label may have it.
 * Private to src/store. */
#ifndef STORE_RECORD_IDENTITIES_H
#define STORE_RECORD_IDENTITIES_H

#include "store/record/labels.h"

/* Fills in the identity, the EPC and the symbols of count labels of a planned job, whose numbers
 * are set. On false, with an error, nothing has been used up. */
bool identities_take(struct db *db, const struct job_record *job, const struct plan *plan,
                     struct label_record *labels, size_t count, struct errors *errors);

/* For a label that is to be printed with an identity that its job has had: claims the caller's own
 * again if the job has freed them. False, with an error, if another job has taken one. */
bool identities_reclaim(struct db *db, const struct job_record *job, const struct plan *plan,
                        struct errors *errors);

/* For the planned job of the label that a pallet is closed with: keeps what its caller gave from
 * all other jobs, for ever. */
void identities_bind_to_pallet(struct db *db, const struct job_record *job,
                               const struct plan *plan);

/* For a job that is about to be pruned: keeps free what is free. */
void identities_release_before_pruning(struct db *db, const struct job_record *job);

#endif
