/* The counters from which identities are issued. A line's jobs use the same one, so it is written
 * once for all those of a commit. */
#ifndef STORE_RECORD_COUNTERS_H
#define STORE_RECORD_COUNTERS_H

#include <stdint.h>

struct db;

/* The last number that this node has used under that name, or 0. */
int64_t counters_get(struct db *db, const char *name);
void counters_set(struct db *db, const char *name, int64_t last);

/* Writes what has been set. Call it before a commit, before a savepoint, and before going back to
 * one since which a counter has been set. */
void counters_write(struct db *db);

#endif
