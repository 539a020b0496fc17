#include "base/service.h"

#include <signal.h>

#ifdef HAVE_LIBSYSTEMD

#include <fcntl.h>
#include <inttypes.h>
#include <systemd/sd-daemon.h>

#include "base/clock.h"

void service_notify(const char *state)
{
    sd_notify(0, state);
}

void service_notify_reloading(void)
{
    sd_notifyf(0, "RELOADING=1\nMONOTONIC_USEC=%" PRId64, clock_steady_us());
}

int service_socket(void)
{
    int fd = SD_LISTEN_FDS_START;
    return sd_listen_fds(1) > 0 && !fcntl(fd, F_SETFL, O_NONBLOCK) ? fd : -1;
}

int64_t service_watchdog_ms(void)
{
    uint64_t us;
    return sd_watchdog_enabled(0, &us) > 0 ? (int64_t)(us / 1000) : 0;
}

#else

void service_notify(const char *state)
{
    (void)state;
}

void service_notify_reloading(void)
{
}

int service_socket(void)
{
    return -1;
}

int64_t service_watchdog_ms(void)
{
    return 0;
}

#endif

bool service_is_asked_to_stop(void)
{
    sigset_t pending;
    return !sigpending(&pending) &&
           (sigismember(&pending, SIGTERM) || sigismember(&pending, SIGINT));
}
