/* Puts a backup in the store's place. */
#ifndef STORE_RESTORE_H
#define STORE_RESTORE_H

#include "base/errors.h"

/* Refuses while a daemon uses the folder, and for a node that may have issued identities which the
 * backup lacks. A store that is there is moved to a folder of its own, never deleted. */
bool restore_backup(const char *state_dir, int node, const char *backup, struct errors *errors);

#endif
