/* A layer between SQLite and its files, with one job. SQLite writes each frame of its log in two
 * system calls, a header and a page; this joins them, and all the frames of a commit. */
#ifndef STORE_DB_FRAMING_H
#define STORE_DB_FRAMING_H

#include <stdbool.h>

/* Call it around this thread's COMMIT. A frame that is written earlier may be rolled back, and
 * must not stay behind in the layer. */
void framing_note_commit(bool is_under_way);

/* Registers the layer once, and gives its name for sqlite3_open_v2(). */
const char *framing_vfs(void);

#endif
