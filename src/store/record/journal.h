/* Adds events to the journal (the table `events`, plus the jobs' rows). Private to src/store. */
#ifndef STORE_RECORD_JOURNAL_H
#define STORE_RECORD_JOURNAL_H

#include "store/db/event.h"
#include "store/record/labels.h"

/* Records `event` with its job (or NULL), printer and actor; it is published after the commit. */
void journal_append(struct db *db, const struct job_record *job, const char *printer,
                    const char *actor, struct event event);

#endif
