/* Keeps slow and idle clients from starving the others. libmicrohttpd's timeout counts only
 * silence, and at its limit it leaves new clients waiting; so each connection gets a deadline here,
 * and when room is short the client that has made no progress for longest is dropped. */
#ifndef HTTP_CLIENT_LIMITS_H
#define HTTP_CLIENT_LIMITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/queue.h>

enum {
    CLIENTS_MAX = 512,
    CLIENTS_LINGERING_MAX = 16,
    CLIENTS_IDLE_SECONDS = 120,
};

enum client_phase {
    CLIENT_IDLE,    /* the connection is between two requests */
    CLIENT_SENDING, /* the client is sending a request, and has 10 s for that */
    CLIENT_SERVED,  /* the client has sent its request, and waits for the answer */
    CLIENT_READING, /* the client is reading the answer */
    CLIENT_DROPPED,
};

struct client {
    TAILQ_ENTRY(client) link;
    int fd;
    enum client_phase phase;
    int64_t since; /* when the client entered its phase; clients_allow_time() moves it on */
    int64_t moved_at;
    bool is_suspended; /* the client's request is waiting for another thread */
    bool is_unfinished;
    size_t held; /* bytes of memory taken by the client's request or answer */
};

struct clients {
    TAILQ_HEAD(, client) list; /* all clients, in the order of their last progress */
    size_t count;              /* the number of clients that have not been dropped */
    size_t held;
    size_t suspended; /* the number of requests that wait for another thread */
    struct {
        int fd;
        int64_t until;
    } lingering[CLIENTS_LINGERING_MAX];
    size_t lingering_count;
};

void clients_init(struct clients *clients);

/* Starts to track a connection. clients_remove() frees the returned client. */
struct client *clients_add(struct clients *clients, int fd);
void clients_remove(struct clients *clients, struct client *client);

void clients_enter(struct clients *clients, struct client *client, enum client_phase phase);

/* Records that the client has made progress, which makes it the last to be dropped. */
void clients_note_progress(struct clients *clients, struct client *client);

/* Extends a client's deadline for its request by the time that `bytes` of body may take. */
void clients_allow_time(struct client *client, size_t bytes);

/* Records how many bytes of memory a client uses. Drops others if all use too much together. */
void clients_hold(struct clients *clients, struct client *client, size_t bytes);

/* While a streamed answer is unfinished, makes any close a reset, even if the daemon is killed. In
 * HTTP/1.0, which proxies still speak, a plain close would pass for the answer's end. */
void clients_set_unfinished(struct client *client, bool is_unfinished);

/* Sends a TCP reset if the client's streamed answer is unfinished; else does nothing. */
void clients_cut_off(const struct client *client);
void clients_cut_all_off(const struct clients *clients);

/* Discards a client's input for a moment after its connection is closed, so that a client still
 * sending a refused body gets the answer rather than a reset. */
void clients_linger(struct clients *clients, const struct client *client);
void clients_drain(struct clients *clients, int64_t now);

/* Drops clients that are past their deadline, and stalled clients while memory is short. */
void clients_expire(struct clients *clients, int64_t now);

#endif
