/* The buffer between an export and its client: memory at first, then an unlinked file that the HTTP
 * thread reads as it grows. So a slow client holds neither memory nor a snapshot. */
#ifndef REPORT_SPOOL_H
#define REPORT_SPOOL_H

#include <stdatomic.h>
#include <stdbool.h>

#include "base/buf.h"

/* Start with a zeroed struct spool whose `on_growth` is set, and end with spool_free(). */
struct spool {
    struct buf text;      /* output that has not yet been moved to the file */
    _Atomic int64_t size; /* bytes in the file */
    bool has_file;
    int fd;
    int error;                        /* the errno of the first failure */
    const char *content_error;        /* the cause given to spool_refuse_content(), or NULL */
    void (*on_growth)(void *context); /* called on the report's thread when the file has grown */
    void *context;
};

/* Where temporary files go: TMPDIR, else /var/tmp, else /tmp. */
const char *spool_folder(void);

/* Call this after appending to spool->text. Returns false once the spool has failed. */
bool spool_flush_if_full(struct spool *spool);

/* Call this after the last append. A short answer gets no file, and stays in spool->text. */
void spool_finish(struct spool *spool);

/* Fails the spool unless its disk has `bytes` free, plus a reserve in case the store shares it. */
bool spool_check_room(struct spool *spool, int64_t bytes);

/* Fails the spool since the export's format (XLSX) cannot hold the data. `cause` is static. */
void spool_refuse_content(struct spool *spool, const char *cause);

/* Appends to `out` why the spool has failed, and what to do about it. */
void spool_explain(const struct spool *spool, struct buf *out);

/* Creates the spool's file and appends its name to `path`, for a library that writes by name. */
bool spool_name_file(struct spool *spool, struct buf *path);

/* Appends up to 16 KiB of the file, from the offset `place`, to `out`. False if reading fails. */
bool spool_read(const struct spool *spool, int64_t place, struct buf *out);

void spool_free(struct spool *spool);

#endif
