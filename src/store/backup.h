/* Backups: making one while the daemon runs, and putting one in the store's place. */
#ifndef STORE_BACKUP_H
#define STORE_BACKUP_H

#include "base/errors.h"

/* Copies the store to the new file `target`. The original goes on issuing identities that the copy
 * lacks, so no daemon may open the copy as `node`, or as any other node that has used the store.
 * Labels that are queued in the original become `unknown` in the copy. */
bool backup_write(const char *state_dir, int node, const char *target, struct errors *errors);

/* Puts a backup in the store's place, and keeps the old store in a subfolder. Refuses while a
 * daemon uses the folder, or if the node may have issued identities that the backup lacks. */
bool backup_restore(const char *state_dir, int node, const char *backup, struct errors *errors);

#endif
