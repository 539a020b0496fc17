/* The HTTP server. It has no thread of its own: the thread that calls server_step() is the HTTP
 * thread, and runs every handler. */
#ifndef HTTP_SERVER_H
#define HTTP_SERVER_H

#include "base/mailbox.h"
#include "http/router.h"

struct server;

/* The routes and callbacks that the application gives the server. Each callback gets `context`. */
struct server_owner {
    const struct route *const *routes; /* a NULL-terminated list of route tables */
    struct mailbox *mailbox;           /* the HTTP thread handles the messages posted here */
    void *context;
    /* `begin` sets a new request's config, tokens and context; `end` releases them. */
    void (*begin)(void *context, struct request *request);
    void (*end)(void *context, struct request *request);
    /* Called to run the route's handler, once the request's body has arrived. */
    void (*handle)(void *context, struct request *request);
    /* Called as the reply is sent. `us` is the microseconds taken; negative if no handler ran. */
    void (*answered)(void *context, const struct request *request, int64_t us);
    /* Called a few times a second. If `stopping` is true, it must end every waiting request. */
    void (*tick)(void *context, int64_t now, bool stopping);
};

/* Starts a server, which takes ownership of listen_fd. Only the config's TLS settings are read. */
struct server *server_open(int listen_fd, const struct config *config, struct server_owner owner,
                           struct errors *errors);

/* Serves for up to 250 ms. Also polls the caller's `own_fd`, and returns true if it is readable. */
bool server_step(struct server *server, int own_fd);

/* Takes no more requests, answers those under way, and frees the server. */
void server_close(struct server *server);

#endif
