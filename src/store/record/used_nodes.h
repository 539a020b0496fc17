/* Tracks the nodes that may have issued identities which a restored backup lacks. A set of nodes is
 * an unsigned with a bit for each.
 *
 * A restore replaces the store's own list, so the nodes are also listed in a text file, one to a
 * line: in the state folder, and beside a backup that has been restored. Private to src/store. */
#ifndef STORE_RECORD_USED_NODES_H
#define STORE_RECORD_USED_NODES_H

#include "store/db/db.h"

#define NODES_FILE "used-nodes"

/* Returns the set of nodes that the file lists; 0 if there is no such file. */
unsigned nodes_read_file(const char *path);

/* Adds the bit set `nodes` to the file's list. Returns NULL, or the cause of a failure. */
const char *nodes_add_to_file(const char *path, unsigned nodes);

/* Read and add to the table `spent_nodes`: the nodes that no daemon may open this store as. */
unsigned nodes_spent(struct db *db);
void nodes_spend(struct db *db, unsigned nodes);

/* Returns the nodes of nodes_spent(), and those that have issued identities from this store. */
unsigned nodes_known(struct db *db);

/* If `node` is in `used`, fails with "<refusal> node N may have issued identities <when>". */
bool nodes_check_unused(unsigned used, int node, const char *path, const char *refusal,
                        const char *when, struct errors *errors);

#endif
