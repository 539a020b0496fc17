/* The HTTP server. It has no thread of its own: the thread that calls server_step() is the HTTP
 * thread, and runs every handler. */
#ifndef HTTP_SERVER_H
#define HTTP_SERVER_H

#include "label/site.h"
#include "printer/delivery.h"
#include "store/store.h"

struct server;

/* Takes over a listening socket. The store and the delivery must outlive server_stop(). */
struct server *server_open(int listen_fd, struct site *site, struct store *store,
                           struct delivery *delivery, struct faults *faults);

/* Serves for up to a quarter of a second. Returns whether the caller's own fd is readable. */
bool server_step(struct server *server, int own_fd);

/* Later requests use this site. */
void server_set_site(struct server *server, struct site *site);

/* For the store's thread, until server_free(). */
void server_notify(struct server *server, const struct event *events, size_t count);

/* Takes no more requests, and answers those under way. */
void server_stop(struct server *server);
void server_free(struct server *server);

#endif
