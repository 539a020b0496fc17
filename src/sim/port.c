#include "sim/port.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/param.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/clock.h"
#include "sim/engine.h"

enum {
    BLOCK_SIZE = 16384 /* bytes per read: a whole TLS record, so GnuTLS hides none from poll() */
};

static void socket_close(struct socket *socket)
{
    if (socket->tls)
        gnutls_deinit(socket->tls);
    if (socket->fd >= 0)
        close(socket->fd);
    *socket = (struct socket){.fd = -1};
}

static bool start_tls(struct socket *socket, gnutls_certificate_credentials_t credentials)
{
    if (gnutls_init(&socket->tls, GNUTLS_SERVER | GNUTLS_NONBLOCK | GNUTLS_NO_SIGNAL) < 0)
        return false;
    gnutls_transport_set_int(socket->tls, socket->fd);
    return gnutls_set_default_priority(socket->tls) >= 0 &&
           gnutls_credentials_set(socket->tls, GNUTLS_CRD_CERTIFICATE, credentials) >= 0;
}

/* Accepts a waiting client, if there is one. If `credentials` is NULL, it does not use TLS. */
static void socket_accept(struct socket *socket, int listen_fd,
                          gnutls_certificate_credentials_t credentials)
{
    socket->fd = accept4(listen_fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (socket->fd < 0)
        return;
    setsockopt(socket->fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    socket->is_open = !credentials;
    if (credentials && !start_tls(socket, credentials))
        socket_close(socket);
}

/* Returns the poll events to wait for before calling socket_receive(). */
static short socket_events(const struct socket *socket)
{
    return !socket->is_open && gnutls_record_get_direction(socket->tls) ? POLLOUT : POLLIN;
}

static void shake_hands(struct socket *socket)
{
    int error = gnutls_handshake(socket->tls);
    socket->is_open = !error;
    if (!gnutls_error_is_fatal(error))
        return;
    gnutls_alert_send_appropriate(socket->tls, error);
    socket_close(socket);
}

/* Continues the handshake, or appends what has arrived. Closes a connection that has ended. */
static void socket_receive(struct socket *socket, struct buf *in)
{
    if (!socket->is_open) {
        shake_hands(socket);
        return;
    }
    char block[BLOCK_SIZE];
    ssize_t count = socket->tls ? gnutls_record_recv(socket->tls, block, sizeof block)
                                : recv(socket->fd, block, sizeof block, 0);
    if (count > 0)
        buf_add(in, block, (size_t)count);
    else if (!count || (socket->tls ? gnutls_error_is_fatal((int)count) : errno != EAGAIN))
        socket_close(socket);
}

/* Returns the number of bytes sent. GnuTLS needs the next call to start with the unsent ones. */
static size_t socket_send(struct socket *socket, const char *bytes, size_t count)
{
    ssize_t sent = socket->tls ? gnutls_record_send(socket->tls, bytes, count)
                               : send(socket->fd, bytes, count, MSG_NOSIGNAL);
    return sent > 0 ? MIN((size_t)sent, count) : 0;
}

enum {
    TRICKLE_BYTES = 7,
    BUFFER_MAX = 8 << 20,
    PRINT_SERVER_BYTES = 4096,    /* reading pauses while this much waits for the serial line */
    BYTE_US_AT_1_BAUD = 10000000, /* microseconds for 10 bits: start, 8 data and stop */
    LINE_STEP_MS = 4,
};

void port_init(struct port *port, const struct settings *settings, int number)
{
    *port = (struct port){.listen_fd = -1, .client.fd = -1};
    engine_init(&port->machine, settings, number);
}

void port_free(struct port *port)
{
    socket_close(&port->client);
    buf_free(&port->in);
    engine_free(&port->machine);
}

struct pollfd port_watch(const struct port *port)
{
    if (port->client.fd < 0)
        return (struct pollfd){port->listen_fd, POLLIN, 0};
    if (port->machine.formats.length >= BUFFER_MAX || port->in.length >= PRINT_SERVER_BYTES)
        return (struct pollfd){port->client.fd, 0, 0};
    return (struct pollfd){port->client.fd, socket_events(&port->client), 0};
}

/* Returns how many of the `waiting` bytes a serial line at `baud` has carried since *since_us. */
static size_t cross_line(int64_t *since_us, int baud, size_t waiting)
{
    size_t count = waiting;
    if (baud && waiting) {
        int64_t now = clock_steady_us();
        *since_us = *since_us ? *since_us : now;
        count = MIN(waiting, (size_t)((now - *since_us) * baud / BYTE_US_AT_1_BAUD));
        *since_us += (int64_t)count * BYTE_US_AT_1_BAUD / baud;
    }
    if (count == waiting)
        *since_us = 0;
    return count;
}

/* Passes received bytes to the printer; like a print server, even after their client has gone. */
static void deliver(struct port *port)
{
    struct machine *machine = &port->machine;
    size_t count = cross_line(&port->in_since_us, machine->settings.baud, port->in.length);
    if (!count || machine->states & STATE_OFF)
        return;
    engine_receive(machine, port->in.data, count);
    buf_drop(&port->in, count);
}

static void transmit(struct port *port)
{
    struct machine *machine = &port->machine;
    if (machine->states & STATE_BABBLE && machine->out.length < 4096)
        for (int i = 0; i < 4096; i++)
            buf_add_char(&machine->out, (char)(i * i >> 3));
    size_t count = cross_line(&port->out_since_us, machine->settings.baud, machine->out.length);
    if (count && port->client.is_open && !(machine->states & STATE_MUTE))
        count = socket_send(&port->client, machine->out.data,
                            machine->trickle ? MIN(count, TRICKLE_BYTES) : count);
    if (!count)
        return;
    buf_drop(&machine->out, count);
    machine->trickle -= MIN(machine->trickle, count);
}

void port_step(struct port *port, short events, int64_t now)
{
    struct machine *machine = &port->machine;
    if (events && port->client.fd < 0)
        socket_accept(&port->client, port->listen_fd, port->credentials);
    else if (events)
        socket_receive(&port->client, &port->in);
    deliver(port);
    port->due = engine_run(machine, now);
    if (machine->wants_drop || machine->states & STATE_OFF) {
        socket_close(&port->client);
        buf_free(&port->in);
        port->in_since_us = 0;
        machine->wants_drop = false;
    }
    transmit(port);
    if (port->in.length)
        port->due = MIN(port->due, now + LINE_STEP_MS);
    if (machine->out.length || (machine->states & STATE_BABBLE && port->client.is_open))
        port->due = MIN(port->due, now + 1);
}
