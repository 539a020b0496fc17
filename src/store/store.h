/* The store and its threads: one that writes, one for look-ups, one for searches and some for
 * reports. Others hand them work and go on, so nobody else waits on the disk. */
#ifndef STORE_STORE_H
#define STORE_STORE_H

#include "site/site.h"
#include "store/db/work.h"
#include "store/ops/submit.h"

struct store;

/* Creates the folder and the file if need be, upgrades the file, and locks out any other daemon.
 * Work may be handed in only after store_start(). */
struct store *store_open(const char *state_dir, struct site *site, struct errors *errors);
void store_start(struct store *store, store_listener *listener, void *context);

/* Finishes the work handed in, and closes the file. */
void store_close(struct store *store);

void store_write(struct store *store, struct store_work *work);

/* Submits a job that has its spec: plans it here unless it has a plan, and has it stored. The
 * caller sets done, context and reply in the work. When done is called, and the work's result is
 * WORK_DONE, the submission's result has the verdict. */
void store_submit(struct store *store, struct submission *submission, struct store_work *work);

/* For what a line may be waiting for; the task must be short. */
void store_read(struct store *store, struct store_work *work);

/* For lists. The task must stop after a few milliseconds, and go on in a later call. */
void store_search(struct store *store, struct store_work *work);

/* For a task that reads as long as it needs, from one snapshot, and gives way to the others. */
void store_report(struct store *store, struct store_work *work);

/* For the retention, and for which printers there are. */
void store_set_site(struct store *store, struct site *site);

/* As the last attempt to commit has left it. */
enum store_health store_health(const struct store *store);

/* Commits that have failed since the start. */
int64_t store_failures(const struct store *store);

#endif
