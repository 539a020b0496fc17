/* The durable list of all that happens, in order.
 * Private to src/store. */
#ifndef STORE_RECORD_JOURNAL_H
#define STORE_RECORD_JOURNAL_H

#include "store/db/event.h"
#include "store/record/labels.h"

/* Appends the event, to be published at the commit. job may be NULL; the names of the job, the
 * printer and the actor are filled in from these arguments. */
void journal_append(struct db *db, const struct job_record *job, const char *printer,
                    const char *actor, struct event event);

#endif
