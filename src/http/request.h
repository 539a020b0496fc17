/* One HTTP request, as a handler sees it. Everything here runs on the HTTP thread.
 *
 * A handler either replies (reply.h) or hands work to another thread and replies when that is
 * done. Until it has replied, the request stays alive whatever its client does. */
#ifndef HTTP_REQUEST_H
#define HTTP_REQUEST_H

#include <microhttpd.h>

#include "base/buf.h"
#include "config/config.h"
#include "config/tokens.h"
#include "http/clients.h"

enum {
    REQUEST_BODY_MAX = 256 * 1024,
    REQUEST_LARGE_BODY_MAX = 1024 * 1024,
    /* An Impinj reader posts up to 10,000 events, of about 600 bytes with all their members. */
    REQUEST_BULK_BODY_MAX = 12 * 1024 * 1024,
    REQUEST_PARTS_MAX = 2
};

struct request {
    /* Set by the server's owner. Both are NULL once a long answer has let them go. */
    const struct config *config;
    const struct tokens *tokens;
    struct request_context *context; /* whatever else the handlers need; opaque to the server */

    const struct route *route;
    char actor[TOKENS_NAME_SIZE];        /* the token's name, or "" */
    enum role role;                      /* the token's; admin where there are none */
    struct buf parts[REQUEST_PARTS_MAX]; /* what the route's * stand for, unescaped */
    struct buf body;
    size_t bulk_size; /* what the server has set aside for a body beyond the large limit; else 0 */
    struct errors errors;

    /* A handler's own, released when the request ends. */
    void *state;
    void (*free_state)(void *);

    /* The server's own. */
    struct MHD_Connection *connection;
    struct clients *clients;
    struct client *client;
    struct stream *stream;
    unsigned status;
    struct MHD_Response *response;
    size_t body_size; /* of an answer in one piece */
    bool is_get;
    bool is_head;
    enum role needed_role;
    size_t received;
    int64_t started_us;
    struct {
        unsigned status; /* 0 unless a reload has taken the request's access away */
        struct errors errors;
    } revoked;
};

/* Zeroed memory that becomes request->state. release frees what it holds, and may be NULL. */
void *request_keep(struct request *request, size_t size, void (*release)(void *));

/* While a request is suspended, libmicrohttpd neither serves it nor ends it. */
void request_suspend(struct request *request);
void request_resume(struct request *request);

int request_socket(const struct request *request);

/* NULL if absent. */
const char *request_header(const struct request *request, const char *name);

bool request_has_parameter(const struct request *request, const char *name);

/* Copies a query parameter, trimmed. False if it is absent or empty; or bad, with an error. */
bool request_parameter(struct request *request, const char *name, char *out, size_t size);

/* The same for a value that may hold a +, which in a query also stands for a space. It takes the
 * reading that is_valid, and adds an error if both are. A URI that was pasted in keeps its escapes.
 */
bool request_code(struct request *request, const char *name, bool (*is_valid)(const char *),
                  char *out, size_t size);

void request_number(struct request *request, const char *name, int min, int max, int *out);

/* Calls take with the name of each query parameter that starts with the prefix. */
void request_each_parameter(struct request *request, const char *prefix,
                            void (*take)(struct request *, const char *name, void *),
                            void *context);

/* Adds an error for each query parameter that is repeated or not in the list of names. */
void request_check_parameters(struct request *request, const char *names);

#endif
