/* What operators do to jobs and queues. Each action that changes something is recorded with the
 * name of the token that asked. One that is refused leaves a fault and changes nothing. */
#ifndef STORE_ACTIONS_H
#define STORE_ACTIONS_H

#include "store/records.h"

void actions_cancel(struct db *db, const struct job_record *job, const char *actor);

/* The label is one of the job's. Resolving it again in the same way is no fault. */
bool actions_resolve(struct db *db, const struct job_record *job, const struct label_record *label,
                     enum resolution resolution, const char *actor, struct faults *faults);
bool actions_reprint(struct db *db, const struct job_record *job, const struct label_record *label,
                     const char *actor, struct faults *faults);

void actions_pause(struct db *db, const char *printer, const char *actor);

/* Refused if the queue has holds and none of them is one that a resume releases. */
bool actions_resume(struct db *db, const char *printer, const char *actor, struct faults *faults);

/* Records an action. name is static; job may be NULL. */
void actions_record(struct db *db, const char *name, const char *printer,
                    const struct job_record *job, int number, const char *actor);

#endif
