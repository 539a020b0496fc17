/* Reading and replacing whole files. A returned cause of failure is a static string. */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "base/buf.h"
#include "base/errors.h"

/* Appends the file's bytes to `out`, failing past `limit`. Returns NULL, or why it failed. */
const char *file_read(const char *path, size_t limit, struct buf *out);

/* Reads a file of at most 4 MiB, and converts it to UTF-8. An error names the path. */
bool file_read_text(const char *path, struct buf *out, struct errors *errors);

/* Replaces the file atomically and durably, with mode 0644. Returns NULL, or why that failed. */
const char *file_replace(const char *path, const char *text);

/* Renames a file and syncs its folder. Returns NULL, or why that failed. */
const char *file_rename(const char *from, const char *to);

/* If run as root, gives the file to its folder's owner, so that the daemon's user can open it. */
void file_give_to_folder(const char *path);

#endif
