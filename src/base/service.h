/* The systemd interface: notifications, socket activation and the watchdog. Without systemd or
 * libsystemd, these functions do nothing. */
#ifndef BASE_SERVICE_H
#define BASE_SERVICE_H

#include <stdbool.h>
#include <stdint.h>

void service_notify(const char *state);
void service_notify_reloading(void);

/* Whether SIGTERM or SIGINT is pending, so that a slow startup can abort. Needs no systemd. */
bool service_is_asked_to_stop(void);

/* Returns the listening socket that a systemd socket unit has passed, made non-blocking; or -1. */
int service_socket(void);

/* Returns the timeout of systemd's watchdog, or 0 if there is none. */
int64_t service_watchdog_ms(void);

#endif
