/* The store's two threads, one that writes and one that reads. Others hand them work and go on,
 * so nobody else waits on the disk. All writes that have queued up share one commit. */
#ifndef STORE_STORE_H
#define STORE_STORE_H

#include "base/mailbox.h"
#include "label/site.h"
#include "store/event.h"

#define STORE_FILE "smartlabeld.db"

struct db;
struct store;

/* The caller keeps this alive, and leaves alone what run touches, until done is called. */
struct store_work {
    void (*run)(struct db *db, void *context); /* on the store's thread, in a transaction */
    void (*done)(void *context);               /* after its end, on the thread that owns reply */
    void *context;
    struct mailbox *reply;
    /* "" if it is committed. Otherwise why not; whatever run has found is then void. */
    char error[160];
    /* The store's own. */
    struct letter letter;
    struct store *store;
};

/* Gets the events of each commit, on the writing thread. */
typedef void store_listener(const struct event *events, size_t count, void *context);

/* Creates the folder and the file if need be, and locks out any other daemon. Work may be handed
 * in only after store_start(). */
struct store *store_open(const char *state_dir, struct site *site, struct faults *faults);
void store_start(struct store *store, store_listener *listener, void *context);

/* Finishes the work handed in, and closes the file. */
void store_close(struct store *store);

void store_write(struct store *store, struct store_work *work);
void store_read(struct store *store, struct store_work *work);

/* For the retention, and for which printers there are. */
void store_set_site(struct store *store, struct site *site);

/* When the writing thread last came round, by clock_steady_ms(). */
int64_t store_heartbeat(const struct store *store);

/* Commits that have failed since the start. */
int64_t store_failures(const struct store *store);

#endif
