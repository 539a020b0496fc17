/* The delivery thread, which runs the senders of all printers. Any thread may call these functions;
 * only delivery_stop() blocks. */
#ifndef PRINTER_DELIVERY_THREAD_H
#define PRINTER_DELIVERY_THREAD_H

#include "printer/snapshot.h"
#include "store/store.h"

struct delivery;

struct delivery *delivery_new(struct store *store, struct site *site);
void delivery_start(struct delivery *delivery);

/* Gives printing labels 5 s to end, records them, and joins the thread. The store must be open. */
void delivery_stop(struct delivery *delivery);

/* Call delivery_free() after store_close(), as the store calls delivery_notify() until then. */
void delivery_free(struct delivery *delivery);

/* Applies a reload, which may add, remove or change printers. A sent label keeps its settings. */
void delivery_set_site(struct delivery *delivery, struct site *site);

/* The store's listener: wakes senders whose labels a commit has queued, released or cancelled. */
void delivery_notify(struct delivery *delivery, const struct event *events, size_t count);

/* Copies a printer's last status. With `refresh`, also has an idle printer asked for a new one. */
void delivery_snapshot(struct delivery *delivery, const char *printer, bool refresh,
                       struct snapshot *snapshot);

#endif
