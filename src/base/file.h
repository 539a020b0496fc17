/* Whole files. A cause of failure is a static message. */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "base/buf.h"
#include "base/errors.h"

/* Adds the file's bytes, unless they are more than limit. Gives NULL, or the cause. */
const char *file_read(const char *path, size_t limit, struct buf *out);

/* Reads a file of at most 4 MiB, and converts it to UTF-8. An error names the path. */
bool file_read_text(const char *path, struct buf *out, struct errors *errors);

/* Gives the file that text, durably and all at once, readable by all. Gives NULL, or the cause. */
const char *file_replace(const char *path, const char *text);

/* Renames a file, durably. Gives NULL, or the cause. */
const char *file_rename(const char *from, const char *to);

/* For a file made by root: gives it to the owner of its folder, who must be able to use it too. */
void file_give_to_folder(const char *path);

#endif
