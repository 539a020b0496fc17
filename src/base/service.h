/* Talking to systemd. Without it, or when built without libsystemd, these do nothing. */
#ifndef BASE_SERVICE_H
#define BASE_SERVICE_H

#include <stdint.h>

void service_notify(const char *state);
void service_notify_reloading(void);

/* The socket that a socket unit has passed, made non-blocking; or -1. */
int service_socket(void);

/* How long the watchdog waits, or 0 if there is none. */
int64_t service_watchdog_ms(void);

#endif
