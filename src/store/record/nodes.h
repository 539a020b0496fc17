/* Which nodes may have issued identities that a restored backup knows nothing of. A set of nodes
 * has a bit for each.
 *
 * A store's own record is lost when a backup takes its place, so they are also listed in a plain
 * file, one number to a line: in the state folder, and beside a backup that has been restored.
 * Private to src/store. */
#ifndef STORE_RECORD_NODES_H
#define STORE_RECORD_NODES_H

#include "store/db/db.h"

#define NODES_FILE "used-nodes"

/* The empty set if there is no such file. */
unsigned nodes_read_file(const char *path);

/* Adds to the file's set. Gives NULL, or the cause of a failure. */
const char *nodes_add_to_file(const char *path, unsigned nodes);

/* Those that the store must never be opened as. */
unsigned nodes_spent(struct db *db);
void nodes_spend(struct db *db, unsigned nodes);

/* Those, and the ones that it has counters of. */
unsigned nodes_known(struct db *db);

/* Adds the advice for a node that is in the set. */
void nodes_advise(unsigned used, struct buf *text);

#endif
