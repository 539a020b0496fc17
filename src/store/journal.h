/* The durable list of all that happens, in order. Only src/store includes this. */
#ifndef STORE_JOURNAL_H
#define STORE_JOURNAL_H

#include "store/event.h"
#include "store/records.h"

/* Appends the event, to be published at the commit. job may be NULL; the names of the job, the
 * printer and the actor are filled in from these arguments. */
void journal_append(struct db *db, const struct job_record *job, const char *printer,
                    const char *actor, struct event event);

#endif
