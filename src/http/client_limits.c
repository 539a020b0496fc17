#include "http/client_limits.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/mem.h"

enum {
    SENDING_MS = 10000,
    SLOWEST_BYTES_PER_MS = 250, /* the slowest upload that a body is given time for: 2 Mbit/s */
    LINGER_MS = 2000,
    STALLED_MS = 1000,
    HELD_SOFT_MAX = 8 << 20, /* if all clients use more bytes, stalled ones are dropped */
    HELD_MAX = 16 << 20,     /* if all clients use more bytes, even active ones are dropped */
};

void clients_init(struct clients *clients)
{
    *clients = (struct clients){0};
    TAILQ_INIT(&clients->list);
}

void clients_cut_off(const struct client *client)
{
    /* Connecting to AF_UNSPEC dissolves a TCP connection and sends a reset; see connect(2). */
    const struct sockaddr nobody = {.sa_family = AF_UNSPEC};
    if (client->is_unfinished && connect(client->fd, &nobody, sizeof nobody))
        shutdown(client->fd, SHUT_RDWR);
}

void clients_set_unfinished(struct client *client, bool is_unfinished)
{
    const struct linger reset_on_close = {.l_onoff = is_unfinished};
    setsockopt(client->fd, SOL_SOCKET, SO_LINGER, &reset_on_close, sizeof reset_on_close);
    client->is_unfinished = is_unfinished;
}

/* Shuts a client's socket down. libmicrohttpd then sees the end of the stream, and closes it. */
static void drop(struct clients *clients, struct client *client)
{
    clients_cut_off(client);
    shutdown(client->fd, SHUT_RDWR);
    clients->count--;
    clients->held -= client->held;
    client->held = 0;
    client->phase = CLIENT_DROPPED;
}

static struct client *oldest(const struct clients *clients, const struct client *except,
                             bool must_hold)
{
    struct client *client = TAILQ_FIRST(&clients->list);
    while (client && (client == except || client->phase == CLIENT_SERVED ||
                      client->phase == CLIENT_DROPPED || (must_hold && !client->held)))
        client = TAILQ_NEXT(client, link);
    return client;
}

struct client *clients_add(struct clients *clients, int fd)
{
    struct client *victim = clients->count >= CLIENTS_MAX ? oldest(clients, NULL, false) : NULL;
    if (victim)
        drop(clients, victim);
    struct client *client = mem_alloc(sizeof *client);
    int64_t now = clock_steady_ms();
    *client = (struct client){.fd = fd, .phase = CLIENT_SENDING, .since = now, .moved_at = now};
    TAILQ_INSERT_TAIL(&clients->list, client, link);
    clients->count++;
    return client;
}

void clients_remove(struct clients *clients, struct client *client)
{
    clients->count -= client->phase != CLIENT_DROPPED;
    clients->held -= client->held;
    TAILQ_REMOVE(&clients->list, client, link);
    free(client);
}

void clients_note_progress(struct clients *clients, struct client *client)
{
    client->moved_at = clock_steady_ms();
    TAILQ_REMOVE(&clients->list, client, link);
    TAILQ_INSERT_TAIL(&clients->list, client, link);
}

void clients_enter(struct clients *clients, struct client *client, enum client_phase phase)
{
    if (client->phase == phase || client->phase == CLIENT_DROPPED)
        return;
    clients_hold(clients, client, 0);
    client->phase = phase;
    clients_note_progress(clients, client);
    client->since = client->moved_at;
}

void clients_allow_time(struct client *client, size_t bytes)
{
    client->since += (int64_t)(bytes / SLOWEST_BYTES_PER_MS);
}

void clients_hold(struct clients *clients, struct client *client, size_t bytes)
{
    if (client->phase == CLIENT_DROPPED)
        return;
    clients->held += bytes - client->held;
    client->held = bytes;
    struct client *victim;
    while (clients->held > HELD_MAX && (victim = oldest(clients, client, true)))
        drop(clients, victim);
}

void clients_linger(struct clients *clients, const struct client *client)
{
    int fd = clients->lingering_count < CLIENTS_LINGERING_MAX
                 ? fcntl(client->fd, F_DUPFD_CLOEXEC, 0)
                 : -1;
    if (fd < 0)
        return;
    clients->lingering[clients->lingering_count].fd = fd;
    clients->lingering[clients->lingering_count++].until = clock_steady_ms() + LINGER_MS;
}

void clients_drain(struct clients *clients, int64_t now)
{
    for (size_t i = clients->lingering_count; i--;) {
        int fd = clients->lingering[i].fd;
        ssize_t count = recv(fd, NULL, 4 << 20, MSG_DONTWAIT | MSG_TRUNC);
        if (now < clients->lingering[i].until && (count > 0 || (count < 0 && errno == EAGAIN)))
            continue;
        close(fd);
        clients->lingering[i] = clients->lingering[--clients->lingering_count];
    }
}

/* A client whose socket is ready is not stalled: it is waiting for the busy daemon. */
static bool is_stalled(const struct client *client, int64_t now)
{
    struct pollfd end = {client->fd, client->phase == CLIENT_READING ? POLLOUT : POLLIN, 0};
    return !client->is_suspended && now - client->moved_at >= STALLED_MS && poll(&end, 1, 0) <= 0;
}

void clients_expire(struct clients *clients, int64_t now)
{
    for (struct client *client = TAILQ_FIRST(&clients->list); client;
         client = TAILQ_NEXT(client, link)) {
        int64_t age = now - client->since;
        if ((client->phase == CLIENT_SENDING && age >= SENDING_MS) ||
            (client->phase == CLIENT_IDLE && age >= 1000L * CLIENTS_IDLE_SECONDS) ||
            (clients->held > HELD_SOFT_MAX && client->held && is_stalled(client, now)))
            drop(clients, client);
    }
}

void clients_cut_all_off(const struct clients *clients)
{
    for (const struct client *client = TAILQ_FIRST(&clients->list); client;
         client = TAILQ_NEXT(client, link))
        clients_cut_off(client);
}
