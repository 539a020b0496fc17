/* Backups: making one while the daemon runs, and putting one in the store's place. */
#ifndef STORE_BACKUP_H
#define STORE_BACKUP_H

#include "base/errors.h"

/* Writes a new file. The original goes on issuing identities that the copy knows nothing of, so
 * the copy is marked: no daemon opens it as this node, or as any node that it has counters of.
 * Labels that wait in the original are unknown in the copy. */
bool backup_write(const char *state_dir, int node, const char *target, struct errors *errors);

/* Refuses while a daemon uses the folder, and for a node that may have issued identities which the
 * backup lacks. A store that is there is moved to a folder of its own, never deleted. */
bool backup_restore(const char *state_dir, int node, const char *backup, struct errors *errors);

#endif
