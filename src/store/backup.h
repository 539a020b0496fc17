/* A copy of the store, made while the daemon runs. */
#ifndef STORE_BACKUP_H
#define STORE_BACKUP_H

#include "base/errors.h"

/* Writes a new file. The original goes on issuing identities that the copy knows nothing of, so
 * the copy is marked: no daemon opens it as this node, or as any node that it has counters of.
 * Labels that wait in the original are unknown in the copy. */
bool backup_write(const char *state_dir, int node, const char *target, struct errors *errors);

/* Copies any store to a file that does not exist, in the format that it has, and marks the copy in
 * that way. *nodes are further ones to refuse, and become all that the copy refuses. is_store says
 * that a daemon may start on the source meanwhile. */
bool backup_copy(const char *source, bool is_store, const char *target, unsigned *nodes,
                 struct errors *errors);

#endif
