/* Where an export is written: to memory while it is short, and then to a nameless file, from which
 * another thread may read as it grows. So a slow client holds neither memory nor a snapshot. */
#ifndef REPORT_SPOOL_H
#define REPORT_SPOOL_H

#include <stdatomic.h>
#include <stdbool.h>

#include "base/buf.h"

/* Zero it, and set on_growth. Its owner calls spool_free(). */
struct spool {
    struct buf text;      /* written, and not yet in the file */
    _Atomic int64_t size; /* of the file */
    bool has_file;
    int fd;
    int error;                 /* the errno of the first failure */
    const char *content_error; /* static; NULL unless spool_refuse_content() was that failure */
    void (*on_growth)(void *context); /* on the writing thread */
    void *context;
};

/* Where temporary files go: TMPDIR, else /var/tmp, else /tmp. */
const char *spool_folder(void);

/* Call it after adding to the text. False once the spool has failed. */
bool spool_flush_if_full(struct spool *spool);

/* After the last text. If there is no file, all stays in the text. */
void spool_finish(struct spool *spool);

/* Fails the spool unless its disk has that many bytes to spare. The store may be on it too. */
bool spool_check_room(struct spool *spool, int64_t bytes);

/* Fails the spool because the file's format refuses what was to be written. cause is static. */
void spool_refuse_content(struct spool *spool, const char *cause);

/* Adds why the spool has failed, and what to do about it. */
void spool_explain(const struct spool *spool, struct buf *out);

/* For a library that writes by name: makes the file, and adds its name. Then spool_finish(). */
bool spool_name_file(struct spool *spool, struct buf *path);

/* For the other thread: adds some of what follows that place. False if it cannot be read. */
bool spool_read(const struct spool *spool, int64_t place, struct buf *out);

void spool_free(struct spool *spool);

#endif
