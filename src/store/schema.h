/* The tables, and their version. */
#ifndef STORE_SCHEMA_H
#define STORE_SCHEMA_H

#include "store/db.h"

/* Fails the connection unless the file is empty or a store that this release can read. It
 * changes nothing, and gives the file's version. */
int schema_check(struct db *db);

/* Checks the file, sets the connection up for durable writing, and creates or upgrades the
 * tables. */
void schema_prepare(struct db *db);

#endif
