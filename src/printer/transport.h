/* A connection to one printer, over TCP, TLS or a device. Nothing here ever blocks. */
#ifndef PRINTER_TRANSPORT_H
#define PRINTER_TRANSPORT_H

#include <sys/socket.h>

#include "base/buf.h"
#include "config/config.h"
#include "printer/tls.h"
#include "printer/transit.h"

enum {
    TRANSPORT_ADDRESSES_MAX = 8
};

enum transport_state {
    TRANSPORT_CLOSED,
    TRANSPORT_RESOLVING,
    TRANSPORT_CONNECTING,
    TRANSPORT_HANDSHAKING,
    TRANSPORT_OPEN
};

struct transport_addresses {
    int error; /* of getaddrinfo() */
    size_t count;
    struct sockaddr_storage items[TRANSPORT_ADDRESSES_MAX];
};

/* A zeroed struct is a closed one. Any failure closes it, and leaves the cause in error. */
struct transport {
    enum transport_state state;
    int fd;
    bool is_device;
    struct tls *tls;           /* NULL for a plain connection */
    bool awaits_answer;        /* the printer is one that answers, and has sent nothing yet */
    int64_t deadline;          /* of the step under way, by clock_steady_ms() */
    int64_t read_paused_until; /* a device that has nothing to say is not asked again at once */
    struct transport_addresses addresses;
    size_t next_address;
    struct buf in;
    struct buf out;
    uint64_t written;       /* bytes, over all connections */
    struct transit transit; /* of the last label on this connection */
    char error[STATUS_LINK_ERROR_SIZE];
    enum offline_cause offline_cause;
};

void transport_open(struct transport *transport, const struct printer_config *config, int64_t now);
void transport_close(struct transport *transport, const char *cause);

/* What to poll fd for, or 0; and the latest time to call transport_step(), or INT64_MAX. */
short transport_events(const struct transport *transport, int64_t now, int64_t *due);

/* Goes on connecting, appends what has arrived to in, and writes what it can of out. */
void transport_step(struct transport *transport, short events, int64_t now);

/* Writes what it can of out. */
void transport_flush(struct transport *transport);

/* Says that the bytes queued from that position on are a label; see transit.h. */
void transport_follow_label(struct transport *transport, uint64_t start, int64_t now);

/* Whether the other end has taken every byte. */
bool transport_is_drained(const struct transport *transport);

#endif
