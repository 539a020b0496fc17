#include "report/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum {
    WRITE_SIZE = 64 * 1024,
    READ_SIZE = 16 * 1024,
    RESERVE = 128 << 20, /* bytes of disk that an export leaves free for the store */
};

const char *spool_folder(void)
{
    const char *given = getenv("TMPDIR");
    if (given && *given)
        return given;
    return access("/var/tmp", W_OK) ? "/tmp" : "/var/tmp";
}

static bool fail(struct spool *spool, int error)
{
    spool->error = spool->error ? spool->error : error;
    return false;
}

void spool_refuse_content(struct spool *spool, const char *cause)
{
    if (spool->error)
        return;
    spool->error = EINVAL;
    spool->content_error = cause;
}

void spool_explain(const struct spool *spool, struct buf *out)
{
    int error = spool->error;
    bool is_full = error == ENOSPC || error == EDQUOT || error == EFBIG;
    if (spool->content_error)
        buf_printf(out, "the workbook cannot hold this answer (%s); ask for format=csv",
                   spool->content_error);
    else if (error == ENOMEM || error == EMFILE || error == ENFILE)
        buf_printf(out, "the answer cannot be made now (%s); ask again, or raise that limit",
                   strerror(error));
    else
        buf_printf(out, "the answer cannot be written in %s (%s); %s", spool_folder(),
                   strerror(error),
                   is_full ? "make room there, set TMPDIR to another folder, or ask for less"
                           : "check that folder, or set TMPDIR to another");
}

bool spool_check_room(struct spool *spool, int64_t bytes)
{
    struct statvfs disk;
    if (statvfs(spool_folder(), &disk))
        return fail(spool, errno);
    return (int64_t)(disk.f_bavail * disk.f_frsize) >= RESERVE + bytes || fail(spool, ENOSPC);
}

static bool open_file(struct spool *spool)
{
    struct buf path = {0};
    buf_printf(&path, "%s/smartlabeld-XXXXXX", spool_folder());
    spool->fd = mkostemp(path.data, O_CLOEXEC);
    spool->has_file = spool->fd >= 0 || fail(spool, errno);
    if (spool->has_file)
        unlink(path.data);
    buf_free(&path);
    return spool->has_file;
}

static void flush(struct spool *spool)
{
    if (spool->error || !spool_check_room(spool, 0) || (!spool->has_file && !open_file(spool)))
        return;
    ssize_t count = write(spool->fd, spool->text.data, spool->text.length);
    if (count < (ssize_t)spool->text.length) {
        fail(spool, count < 0 ? errno : ENOSPC);
        return;
    }
    buf_truncate(&spool->text, 0);
    spool->size += count;
    spool->on_growth(spool->context);
}

bool spool_flush_if_full(struct spool *spool)
{
    if (spool->text.length >= WRITE_SIZE)
        flush(spool);
    return !spool->error;
}

bool spool_name_file(struct spool *spool, struct buf *path)
{
    if (open_file(spool))
        buf_printf(path, "/proc/self/fd/%d", spool->fd);
    return spool->has_file;
}

void spool_finish(struct spool *spool)
{
    struct stat status;
    if (!spool->has_file)
        return;
    if (spool->text.length)
        flush(spool);
    else if (fstat(spool->fd, &status))
        fail(spool, errno);
    else
        spool->size = status.st_size;
    buf_free(&spool->text);
}

bool spool_read(const struct spool *spool, int64_t place, struct buf *out)
{
    int64_t left = spool->size - place;
    size_t count = (size_t)MIN(READ_SIZE, left);
    return pread(spool->fd, buf_extend(out, count), count, place) == (ssize_t)count;
}

void spool_free(struct spool *spool)
{
    buf_free(&spool->text);
    if (spool->has_file)
        close(spool->fd);
}
