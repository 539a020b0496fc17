/* The journal: the table of all events, in order. Private to src/store. */
#ifndef STORE_RECORD_JOURNAL_H
#define STORE_RECORD_JOURNAL_H

#include "store/db/event.h"
#include "store/record/labels.h"

/* Stores an event, with those names filled in, to publish after the commit. job may be NULL. */
void journal_append(struct db *db, const struct job_record *job, const char *printer,
                    const char *actor, struct event event);

#endif
