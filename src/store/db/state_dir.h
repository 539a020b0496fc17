/* Locks the state folder, and checks that a WAL belongs to the store. Private to src/store. */
#ifndef STORE_DB_STATE_DIR_H
#define STORE_DB_STATE_DIR_H

#include "base/errors.h"

#define STATE_DIR_STORE "smartlabeld.db"

/* Creates the folder if need be, and returns a descriptor that locks out other daemons until it is
 * closed. Returns -1 with an error, which ends in `advice` if another daemon has the lock. */
int state_dir_lock(const char *folder, const char *advice, struct errors *errors);

/* Whether the SQLite file is complete without a WAL, as a backup or a cleanly closed store is. */
bool state_dir_is_closed(const char *path);

/* Returns false, with an error, if state_dir_is_closed() is true of the file but a WAL lies beside
 * it. That WAL belongs to another store, and SQLite would corrupt this one with it. */
bool state_dir_check_wal(const char *path, struct errors *errors);

#endif
