/* Preloaded into the daemon, to break the writes and syncs of its store.
 *
 *   DISK_FAIL=N     the Nth of them fails
 *   DISK_KILL=N     the process is killed just before the Nth
 *   DISK_FULL=PATH  writes fail with ENOSPC while PATH exists
 *   DISK_STALL=PATH syncs wait while PATH exists */
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

static bool is_turn(const char *name, long count)
{
    const char *value = getenv(name);
    return value && strtol(value, NULL, 10) == count;
}

static bool is_raised(const char *name)
{
    const char *path = getenv(name);
    return path && !access(path, F_OK);
}

static bool must_fail(void)
{
    static const char mark[] = "disk fault injected\n";
    static atomic_long operations;
    long count = ++operations;
    if (is_turn("DISK_KILL", count))
        raise(SIGKILL);
    bool fails = is_turn("DISK_FAIL", count) && write(STDERR_FILENO, mark, sizeof mark - 1) > 0;
    errno = EIO;
    return fails;
}

ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset)
{
    if (is_raised("DISK_FULL")) {
        errno = ENOSPC;
        return -1;
    }
    ssize_t (*real)(int, const void *, size_t, off64_t) = dlsym(RTLD_NEXT, "pwrite64");
    return must_fail() ? -1 : real(fd, buf, n, offset);
}

static int sync_through(const char *name, int fd)
{
    while (is_raised("DISK_STALL"))
        usleep(1000);
    int (*real)(int) = dlsym(RTLD_NEXT, name);
    return must_fail() ? -1 : real(fd);
}

int fsync(int fd)
{
    return sync_through("fsync", fd);
}

int fdatasync(int fildes)
{
    return sync_through("fdatasync", fildes);
}
