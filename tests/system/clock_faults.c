/* Preloaded into the daemon, to move its clocks.
 *
 *   CLOCK_SHIFT=PATH  a file with two numbers: the seconds that are added to the wall clock, and
 *                     those that are added to the machine's uptime */
#include <dlfcn.h>
#include <fcntl.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static long read_shift(clockid_t clock)
{
    char text[64] = "";
    const char *path = getenv("CLOCK_SHIFT");
    int fd = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (fd < 0)
        return 0;
    ssize_t length = read(fd, text, sizeof text - 1);
    close(fd);
    char *rest;
    long wall = strtol(length > 0 ? text : "", &rest, 10);
    return clock == CLOCK_REALTIME ? wall : strtol(rest, NULL, 10);
}

int clock_gettime(clockid_t clock_id, struct timespec *tp)
{
    int (*real)(clockid_t, struct timespec *) = dlsym(RTLD_NEXT, "clock_gettime");
    int status = real(clock_id, tp);
    if (clock_id == CLOCK_REALTIME || clock_id == CLOCK_BOOTTIME)
        tp->tv_sec += read_shift(clock_id);
    return status;
}
