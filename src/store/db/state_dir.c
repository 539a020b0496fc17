#include "store/db/state_dir.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/buf.h"
#include "base/mem.h"

static void make_folders(const char *path)
{
    char *copy = mem_copy_string(path);
    for (char *slash = copy; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(copy, 0755);
        *slash = '/';
    }
    mkdir(copy, 0750);
    free(copy);
}

int state_dir_lock(const char *folder, const char *advice, struct errors *errors)
{
    make_folders(folder);
    int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0 || access(folder, W_OK))
        errors_add_at(errors, folder, 0,
                      "cannot be the state folder: %s; choose one with --state-dir",
                      strerror(errno));
    else if (flock(fd, LOCK_EX | LOCK_NB))
        errors_add_at(errors, folder, 0, "is in use by another smartlabeld; %s", advice);
    else
        return fd;
    if (fd >= 0)
        close(fd);
    return -1;
}

bool state_dir_is_closed(const char *path)
{
    /* SQLite's file format, 1.3.3: byte 18 of the header is 2 in WAL mode, and 1 otherwise. */
    unsigned char header[20];
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return false;
    bool is_closed = read(fd, header, sizeof header) == sizeof header && header[18] == 1;
    close(fd);
    return is_closed;
}

bool state_dir_check_wal(const char *path, struct errors *errors)
{
    struct buf wal = {0};
    buf_printf(&wal, "%s-wal", path);
    struct stat status;
    bool has_wal = !stat(wal.data, &status) && status.st_size;
    buf_free(&wal);
    return !has_wal || !state_dir_is_closed(path) ||
           errors_refuse_at(
               errors, path, 0,
               "is a copy of a store, and the -wal file beside it belongs to another, so "
               "the two would make a corrupt one; move the copy to another folder, and "
               "put it in place with --restore");
}
