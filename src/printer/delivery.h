/* The thread that serves all printers. No call here waits for it, except delivery_stop(). */
#ifndef PRINTER_DELIVERY_H
#define PRINTER_DELIVERY_H

#include "printer/snapshot.h"
#include "store/store.h"

struct delivery;

struct delivery *delivery_new(struct store *store, struct site *site);
void delivery_start(struct delivery *delivery);

/* Gives labels under way a few seconds to end, and records them. The store must still run. */
void delivery_stop(struct delivery *delivery);

/* Call this after store_close(), since the store may notify until then. */
void delivery_free(struct delivery *delivery);

/* Printers come, go and change; a label under way ends under its old settings. */
void delivery_set_site(struct delivery *delivery, struct site *site);

/* For the store's thread. */
void delivery_notify(struct delivery *delivery, const struct event *events, size_t count);

/* Copies what is known. With refresh, an idle printer is then asked again, for the next look. */
void delivery_snapshot(struct delivery *delivery, const char *printer, bool refresh,
                       struct snapshot *snapshot);

#endif
