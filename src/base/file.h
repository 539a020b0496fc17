/* Reading and replacing whole files. A returned cause of failure is a static string. */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "base/buf.h"
#include "base/errors.h"

/* Appends the file's bytes to out; more than limit is a failure. Returns NULL, or the cause. */
const char *file_read(const char *path, size_t limit, struct buf *out);

/* Reads a file of at most 4 MiB, and converts it to UTF-8. An error names the path. */
bool file_read_text(const char *path, struct buf *out, struct errors *errors);

/* Replaces the file atomically and durably, with mode 0644. Returns NULL, or why that failed. */
const char *file_replace(const char *path, const char *text);

/* Renames a file and syncs its folder. Returns NULL, or why that failed. */
const char *file_rename(const char *from, const char *to);

/* When running as root, chowns the file to the owner of its folder, who must be able to use it. */
void file_give_to_folder(const char *path);

#endif
