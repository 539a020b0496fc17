/* Opens the store for the daemon that is to write it, and upgrades an older format.
 * Private to src/store. */
#ifndef STORE_OPEN_H
#define STORE_OPEN_H

#include "site/site.h"
#include "store/db/db.h"

/* The folder must be locked, and the db zeroed. Creates or upgrades the file at that path, unless
 * the site's node must not use it. */
bool open_store(struct db *db, const char *folder, const char *path, struct site *site,
                struct errors *errors);

#endif
