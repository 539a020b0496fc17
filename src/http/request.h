/* One HTTP request, as a handler sees it. Everything here runs on the HTTP thread.
 *
 * A handler either replies (reply.h) or hands work to another thread and replies when that is
 * done. Until it has replied, the request stays alive whatever its client does. */
#ifndef HTTP_REQUEST_H
#define HTTP_REQUEST_H

#include <microhttpd.h>

#include "api/metrics.h"
#include "api/waiters.h"
#include "base/worker.h"
#include "printer/delivery.h"
#include "store/store.h"

enum {
    REQUEST_BODY_MAX = 256 * 1024,
    REQUEST_PARTS_MAX = 2
};

/* What handlers work with. */
struct services {
    struct site *site; /* the one in force */
    struct store *store;
    struct delivery *delivery;
    struct mailbox mailbox; /* of the HTTP thread */
    struct worker painter;  /* draws pictures */
    struct waiters waiters;
    struct metrics metrics;
    size_t suspended; /* requests */
};

struct request {
    struct services *services;
    struct site *site; /* a reference to the one in force at its start */
    struct MHD_Connection *connection;
    const struct route *route;
    const char *actor;                   /* the token's name, or "" */
    struct buf parts[REQUEST_PARTS_MAX]; /* what the route's * stand for, unescaped */
    struct buf body;
    struct faults faults;
    struct store_work work;
    void (*on_stored)(struct request *);

    /* A handler's own, released when the request ends. */
    void *state;
    void (*free_state)(void *);

    unsigned status;
    struct MHD_Response *response;
    bool suspended;
    size_t received;
    int64_t started_us;
};

/* Zeroed memory that becomes request->state. release frees what it holds, and may be NULL. */
void *request_keep(struct request *request, size_t size, void (*release)(void *));

/* While a request is suspended, libmicrohttpd neither serves it nor ends it. */
void request_suspend(struct request *request);
void request_resume(struct request *request);

int request_socket(const struct request *request);

/* NULL if absent. */
const char *request_header(const struct request *request, const char *name);

/* Copies a query parameter, trimmed. False if it is absent or empty; or bad, with a fault. */
bool request_parameter(struct request *request, const char *name, char *out, size_t size);
void request_number(struct request *request, const char *name, int min, int max, int *out);

/* Adds a fault for each query parameter that is repeated or not in the list of names. */
void request_check_parameters(struct request *request, const char *names);

#endif
