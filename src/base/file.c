#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/mem.h"
#include "base/utf8.h"

enum {
    TEXT_MAX = 4 << 20
};

const char *file_read(const char *path, size_t limit, struct buf *out)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return strerror(errno);
    char block[8192];
    size_t count;
    while (out->length <= limit && (count = fread(block, 1, sizeof block, file)))
        buf_add(out, block, count);
    int error = ferror(file) ? errno : out->length > limit ? EFBIG : 0;
    fclose(file);
    return error ? strerror(error) : NULL;
}

static int open_folder_of(const char *path)
{
    char *copy = mem_copy_string(path);
    int fd = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    free(copy);
    return fd;
}

const char *file_rename(const char *from, const char *to)
{
    if (rename(from, to))
        return strerror(errno);
    /* Errors are ignored: some file systems cannot flush a folder, and the rename has succeeded. */
    int folder = open_folder_of(to);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    return NULL;
}

static const char *write_new(const char *path, const char *text)
{
    unlink(path);
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0644);
    if (fd < 0)
        return strerror(errno);
    fchmod(fd, 0644);
    errno = ENOSPC; /* the cause to report for a short write, which sets no errno */
    bool is_written = write(fd, text, strlen(text)) == (ssize_t)strlen(text) && !fsync(fd);
    const char *cause = is_written ? NULL : strerror(errno);
    close(fd);
    return cause;
}

const char *file_replace(const char *path, const char *text)
{
    struct buf partial = {0};
    buf_printf(&partial, "%s.partial", path);
    const char *cause = write_new(partial.data, text);
    if (!cause)
        cause = file_rename(partial.data, path);
    unlink(partial.data);
    buf_free(&partial);
    return cause;
}

void file_give_to_folder(const char *path)
{
    int folder = geteuid() ? -1 : open_folder_of(path);
    struct stat status;
    if (folder < 0)
        return;
    /* If lchown() fails, the daemon will later report the file that it cannot open. */
    if (!fstat(folder, &status) && status.st_uid)
        (void)!lchown(path, status.st_uid, status.st_gid);
    close(folder);
}

bool file_read_text(const char *path, struct buf *out, struct errors *errors)
{
    const char *cause = file_read(path, TEXT_MAX, out);
    if (out->length > TEXT_MAX)
        return errors_refuse_at(errors, path, 0, "is larger than 4 MiB");
    if (cause)
        return errors_refuse_at(errors, path, 0, "cannot be read: %s", cause);
    if (utf8_convert(out))
        return true;
    struct buf what = {0};
    utf8_explain(out, &what);
    errors_add_at(errors, path, 0, "is %s, with any graphics as ASCII hex", what.data);
    buf_free(&what);
    return false;
}
