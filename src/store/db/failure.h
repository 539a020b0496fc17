/* What to tell a client about a failure of the store. */
#ifndef STORE_DB_FAILURE_H
#define STORE_DB_FAILURE_H

/* The first thing to do about that error of a struct store_work, as a static clause. It names the
 * disk only where SQLite has found an error with the file. */
const char *failure_advice(const char *error);

#endif
