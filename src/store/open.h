/* Opens the store for writing, and upgrades an older format. Private to src/store. */
#ifndef STORE_OPEN_H
#define STORE_OPEN_H

#include "site/site.h"
#include "store/db/db.h"

/* Opens, creates or upgrades the store at `path`. Returns false, with an error, on a failure or if
 * the site's node must not use this store. The folder must be locked, and `db` zeroed. */
bool open_store(struct db *db, const char *folder, const char *path, struct site *site,
                struct errors *errors);

#endif
