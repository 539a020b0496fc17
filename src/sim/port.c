#include "sim/port.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/param.h>
#include <sys/socket.h>
#include <unistd.h>

#include "sim/engine.h"

enum {
    TRICKLE_BYTES = 7,
    BUFFER_MAX = 8 << 20
};

struct pollfd port_watch(const struct port *port)
{
    bool has_room = port->fd < 0 || port->machine.formats.length < BUFFER_MAX;
    return (struct pollfd){port->fd < 0 ? port->listen_fd : port->fd, has_room ? POLLIN : 0, 0};
}

static void receive(struct port *port)
{
    if (port->fd < 0) {
        port->fd = accept4(port->listen_fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
        setsockopt(port->fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
        return;
    }
    char block[16384];
    ssize_t count = recv(port->fd, block, sizeof block, 0);
    if (count > 0 && !(port->machine.states & STATE_OFF))
        engine_receive(&port->machine, block, (size_t)count);
    else if (count >= 0 || errno != EAGAIN)
        port->machine.wants_drop = true;
}

static void transmit(struct port *port)
{
    struct machine *machine = &port->machine;
    if (machine->states & STATE_BABBLE && machine->out.length < 4096)
        for (int i = 0; i < 4096; i++)
            buf_add_char(&machine->out, (char)(i * i >> 3));
    size_t count = machine->trickle ? MIN(machine->out.length, TRICKLE_BYTES) : machine->out.length;
    ssize_t sent = (ssize_t)machine->out.length;
    if (count && port->fd >= 0 && !(machine->states & STATE_MUTE))
        sent = send(port->fd, machine->out.data, count, MSG_NOSIGNAL);
    if (sent <= 0)
        return;
    buf_drop(&machine->out, (size_t)sent);
    machine->trickle -= MIN(machine->trickle, (size_t)sent);
}

void port_step(struct port *port, short events, int64_t now)
{
    struct machine *machine = &port->machine;
    if (events)
        receive(port);
    port->due = engine_run(machine, now);
    if (machine->wants_drop || machine->states & STATE_OFF) {
        if (port->fd >= 0)
            close(port->fd);
        port->fd = -1;
        machine->wants_drop = false;
    }
    transmit(port);
    if (machine->out.length || (machine->states & STATE_BABBLE && port->fd >= 0))
        port->due = MIN(port->due, now + 1);
}
