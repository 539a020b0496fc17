/* The state folder.
 * Private to src/store. */
#ifndef STORE_DB_STATE_DIR_H
#define STORE_DB_STATE_DIR_H

#include "base/errors.h"

#define STATE_DIR_STORE "smartlabeld.db"

/* Creates the folder if need be, and locks out any other smartlabeld until the result is closed.
 * Gives -1 with an error; advice is for a folder that is in use. */
int state_dir_lock(const char *folder, const char *advice, struct errors *errors);

/* Whether the file is a store that is whole without a write-ahead log, as a backup is, and one that
 * a daemon has closed. */
bool state_dir_is_closed(const char *path);

/* Refuses such a file if it lies beside a log. That is another store's, and SQLite would write it
 * into this one. */
bool state_dir_check_wal(const char *path, struct errors *errors);

#endif
