/* A simulated printer's TCP port. Like port 9100, it serves one connection at a time. */
#ifndef SIM_PORT_H
#define SIM_PORT_H

#include <poll.h>

#include "sim/machine.h"

struct port {
    struct machine machine;
    int listen_fd;
    int fd; /* -1 without a client */
    int64_t due;
};

struct pollfd port_watch(const struct port *port);

/* Reads, prints and answers, and sets port->due. */
void port_step(struct port *port, short events, int64_t now);

#endif
