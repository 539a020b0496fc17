/* Talking to systemd. Without it, or when built without libsystemd, these do nothing. */
#ifndef BASE_SERVICE_H
#define BASE_SERVICE_H

#include <stdbool.h>
#include <stdint.h>

void service_notify(const char *state);
void service_notify_reloading(void);

/* For a long start: whether a signal to stop is waiting to be read. This one needs no systemd. */
bool service_is_asked_to_stop(void);

/* The socket that a socket unit has passed, made non-blocking; or -1. */
int service_socket(void);

/* How long the watchdog waits, or 0 if there is none. */
int64_t service_watchdog_ms(void);

#endif
