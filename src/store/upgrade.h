/* Brings a store to this release's format, in one transaction. */
#ifndef STORE_UPGRADE_H
#define STORE_UPGRADE_H

#include "site/site.h"
#include "store/db/db.h"

/* version is what schema_check() gave; 0 makes a new store. On a failure, or a signal to stop, the
 * connection fails and the store stays as it was. */
void upgrade_store(struct db *db, int version, struct site *site);

/* Format 1's own form of MARK_RESTORED, for a backup that must stay in that format. */
void upgrade_give_up_waiting(struct db *db);

#endif
