/* The HTTP server. It has no thread of its own: the thread that calls server_step() is the HTTP
 * thread, and runs every handler. */
#ifndef HTTP_SERVER_H
#define HTTP_SERVER_H

#include "base/mailbox.h"
#include "http/router.h"

struct server;

/* What the server serves. Each function gets the context. */
struct server_owner {
    const struct route *const *routes; /* tables, up to a NULL */
    struct mailbox *mailbox;           /* whose messages the HTTP thread opens */
    void *context;
    /* Sets a new request's config, tokens and context; and releases them. */
    void (*begin)(void *context, struct request *request);
    void (*end)(void *context, struct request *request);
    /* Has the route handle a request whose body is whole. */
    void (*handle)(void *context, struct request *request);
    /* The request has its status. us is the handler's time, or negative if none ran. */
    void (*answered)(void *context, const struct request *request, int64_t us);
    /* A few times a second. Once stopping is set, no request may go on waiting. */
    void (*tick)(void *context, int64_t now, bool stopping);
};

/* Takes over a listening socket. Of the config it reads the TLS settings. */
struct server *server_open(int listen_fd, const struct config *config, struct server_owner owner,
                           struct errors *errors);

/* Serves for up to a quarter of a second. Returns whether the caller's own fd is readable. */
bool server_step(struct server *server, int own_fd);

/* Takes no more requests, answers those under way, and frees the server. */
void server_close(struct server *server);

#endif
