/* A copy of the store, made while the daemon runs. */
#ifndef STORE_BACKUP_H
#define STORE_BACKUP_H

#include "base/faults.h"

/* Writes a new file. The original goes on issuing identities that the copy knows nothing of, so
 * the copy is marked: no daemon opens it as this node, or as any node that it has counters of.
 * Labels that wait in the original are unknown in the copy. */
bool backup_write(const char *state_dir, int node, const char *target, struct faults *faults);

#endif
