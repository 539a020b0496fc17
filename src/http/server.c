#include "http/server.h"

#include <poll.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/mem.h"
#include "base/text.h"
#include "http/guard.h"
#include "http/reply.h"
#include "http/stream.h"

enum {
    TICK_MS = 250,
    STOP_MS = 10000,
    CONNECTION_MEMORY = 16 * 1024, /* libmicrohttpd's bytes per connection; limits the headers */
    DISCARD_MAX = 32 << 20,
    BULK_TOTAL_MAX = 2 * REQUEST_BULK_BODY_MAX,
};

struct server {
    struct server_owner owner;
    struct MHD_Daemon *daemon;
    int epoll_fd;
    struct clients clients;
    struct buf certificate;
    struct buf key;
    size_t requests;
    size_t bulk_size; /* bytes reserved for all bodies that are over REQUEST_LARGE_BODY_MAX */
    int64_t next_tick;
    bool stopping;
};

static struct client *client_of(struct MHD_Connection *connection)
{
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

static void on_connection(void *context, struct MHD_Connection *connection, void **client,
                          enum MHD_ConnectionNotificationCode code)
{
    struct server *server = context;
    if (code == MHD_CONNECTION_NOTIFY_STARTED)
        *client = clients_add(
            &server->clients,
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd);
    else if (*client)
        clients_remove(&server->clients, *client);
}

static void *on_request_line(void *context, const char *uri, struct MHD_Connection *connection)
{
    (void)uri;
    clients_enter(&((struct server *)context)->clients, client_of(connection), CLIENT_SENDING);
    return NULL;
}

/* Stops libmicrohttpd unescaping the URL, which would lose %2F and %00; we unescape it later. */
static size_t keep_escapes(void *context, struct MHD_Connection *connection, char *text)
{
    (void)context;
    (void)connection;
    return strlen(text);
}

static enum MHD_Result send_reply(struct server *server, struct request *request)
{
    server->owner.answered(server->owner.context, request,
                           request->started_us ? clock_steady_us() - request->started_us : -1);
    clients_enter(&server->clients, request->client, CLIENT_READING);
    clients_hold(&server->clients, request->client, request->body_size);
    if (server->stopping)
        reply_header(request, "Connection", "close");
    if (request->stream)
        clients_set_unfinished(request->client, true);
    /* libmicrohttpd 0.9.75 would send a last chunk even for HEAD, which spoils the next answer. */
    if (request->stream && request->is_head)
        MHD_set_response_options(request->response, MHD_RF_HTTP_VERSION_1_0_ONLY, MHD_RO_END);
    return MHD_queue_response(request->connection, request->status, request->response);
}

static int body_limit(const struct request *request)
{
    static const int limits[] = {
        [ROUTE_NO_BODY] = REQUEST_BODY_MAX,
        [ROUTE_BODY] = REQUEST_BODY_MAX,
        [ROUTE_LARGE_BODY] = REQUEST_LARGE_BODY_MAX,
        [ROUTE_BULK_BODY] = REQUEST_BULK_BODY_MAX,
    };
    return limits[request->route ? request->route->body : ROUTE_NO_BODY];
}

static void refuse_size(struct request *request)
{
    if (!request->response)
        reply_error(request, REPLY_TOO_LARGE, "", "too_large",
                    "the body is over the limit of %d KiB; send less in each request",
                    body_limit(request) / 1024);
}

/* Handles a request's headers. A refusal is held back until the body has arrived, since sending it
 * earlier would close the connection. */
static enum MHD_Result start_request(struct server *server, struct request *request,
                                     const char *method, const char *path)
{
    server->requests++;
    request->clients = &server->clients;
    request->client = client_of(request->connection);
    server->owner.begin(server->owner.context, request);
    request->is_get = !strcmp(method, "GET");
    request->is_head = !strcmp(method, "HEAD");
    if (server->stopping)
        reply_error(request, MHD_HTTP_SERVICE_UNAVAILABLE, "", "stopping",
                    "the daemon is stopping; send the same request again");
    else
        router_admit(server->owner.routes, request, method, path);
    const char *declared = request_header(request, "Content-Length");
    int64_t length;
    if (!declared || text_to_integer(declared, 0, body_limit(request), &length))
        return MHD_YES;
    refuse_size(request);
    clients_linger(&server->clients, request->client);
    return send_reply(server, request);
}

/* Reserves memory for a body over REQUEST_LARGE_BODY_MAX from a separate budget, so that no other
 * client is dropped for it. All of it is reserved at once, so a body that starts can finish. */
static void reserve_bulk(struct server *server, struct request *request)
{
    const char *declared = request_header(request, "Content-Length");
    int64_t length = 0;
    if (declared)
        text_to_integer(declared, 0, REQUEST_BULK_BODY_MAX, &length);
    if (MAX((size_t)length, request->received) <= REQUEST_LARGE_BODY_MAX)
        return;
    bool is_chunked = request_header(request, "Transfer-Encoding") != NULL;
    size_t size = is_chunked ? REQUEST_BULK_BODY_MAX : (size_t)length;
    if (server->bulk_size + size > BULK_TOTAL_MAX) {
        reply_error(request, MHD_HTTP_TOO_MANY_REQUESTS, "", "busy",
                    "too many long lists of tags are being read; send this one again in a moment");
        return;
    }
    server->bulk_size += size;
    request->bulk_size = size;
    buf_reserve(&request->body, size - request->body.length);
}

static enum MHD_Result receive(struct server *server, struct request *request, const char *data,
                               size_t *size)
{
    request->received += *size;
    if (request->received > (size_t)body_limit(request))
        refuse_size(request);
    bool may_be_bulk = body_limit(request) == REQUEST_BULK_BODY_MAX;
    if (may_be_bulk && !request->response && !request->bulk_size)
        reserve_bulk(server, request);
    if (request->bulk_size && !request->response)
        clients_allow_time(request->client, *size);
    if (request->response)
        buf_free(&request->body);
    else
        buf_add(&request->body, data, *size);
    clients_hold(&server->clients, request->client,
                 request->bulk_size ? 0 : request->body.capacity);
    *size = 0;
    return request->received > DISCARD_MAX ? MHD_NO : MHD_YES;
}

static void discard_reply(struct request *request)
{
    MHD_destroy_response(request->response);
    stream_free(request->stream);
    request->stream = NULL;
    guard_refuse_revoked(request);
}

static enum MHD_Result on_request(void *context, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *data, size_t *size, void **state)
{
    (void)version;
    struct server *server = context;
    struct request *request = *state;
    if (client_of(connection)->phase == CLIENT_DROPPED)
        return MHD_NO;
    if (!request) {
        request = *state = mem_alloc(sizeof *request);
        request->connection = connection;
        return start_request(server, request, method, path);
    }
    if (*size)
        return receive(server, request, data, size);
    if (request->response && guard_withholds_answer(request))
        discard_reply(request);
    /* A reload revoked the request's access while its body was arriving. */
    if (request->revoked.status && !request->response)
        guard_refuse_revoked(request);
    if (!request->response) {
        clients_enter(&server->clients, client_of(connection), CLIENT_SERVED);
        request->started_us = clock_steady_us();
        server->owner.handle(server->owner.context, request);
        buf_free(&request->body);
    }
    if (request->response)
        return send_reply(server, request);
    request_suspend(request);
    return MHD_YES;
}

static void on_completed(void *context, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode code)
{
    struct server *server = context;
    struct request *request = *state;
    if (!request)
        return;
    *state = NULL;
    server->requests--;
    server->bulk_size -= request->bulk_size;
    if (request->stream && code == MHD_REQUEST_TERMINATED_COMPLETED_OK)
        clients_set_unfinished(request->client, false);
    clients_cut_off(request->client);
    clients_enter(&server->clients, client_of(connection), CLIENT_IDLE);
    if (request->response)
        MHD_destroy_response(request->response);
    stream_free(request->stream);
    if (request->free_state)
        request->free_state(request->state);
    free(request->state);
    for (size_t i = 0; i < REQUEST_PARTS_MAX; i++)
        buf_free(&request->parts[i]);
    buf_free(&request->body);
    errors_free(&request->errors);
    errors_free(&request->revoked.errors);
    server->owner.end(server->owner.context, request);
    free(request);
}

static bool start_daemon(struct server *server, int listen_fd, const struct config *config,
                         struct errors *errors)
{
    if (config->tls_cert && !(file_read_text(config->tls_cert, &server->certificate, errors) &&
                              file_read_text(config->tls_key, &server->key, errors)))
        return false;
    struct MHD_OptionItem tls[] = {
        {config->tls_cert ? MHD_OPTION_HTTPS_MEM_CERT : MHD_OPTION_END, 0,
         server->certificate.data},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, server->key.data},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, (char *)"NORMAL:-VERS-TLS1.0:-VERS-TLS1.1"},
        {MHD_OPTION_END, 0, NULL},
    };
    /* clang-format off */
    server->daemon = MHD_start_daemon(
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | (config->tls_cert ? MHD_USE_TLS : 0),
        0, NULL, NULL, on_request, server,
        MHD_OPTION_LISTEN_SOCKET, listen_fd,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, server,
        MHD_OPTION_URI_LOG_CALLBACK, on_request_line, server,
        MHD_OPTION_UNESCAPE_CALLBACK, keep_escapes, NULL,
        MHD_OPTION_NOTIFY_COMPLETED, on_completed, server,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)(CLIENTS_MAX + 128),
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)CONNECTION_MEMORY,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)CLIENTS_IDLE_SECONDS,
        MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1,
        MHD_OPTION_ARRAY, tls,
        MHD_OPTION_END);
    /* clang-format on */
    if (!server->daemon)
        return errors_refuse_at(errors, config->tls_cert ? config->tls_cert : "listen", 0,
                                "the HTTP server cannot start%s",
                                config->tls_cert
                                    ? "; tls_cert and tls_key must be a matching pair of "
                                      "PEM files, the key without a passphrase"
                                    : "");
    server->epoll_fd = MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    return true;
}

static void free_server(struct server *server)
{
    buf_free(&server->certificate);
    buf_free(&server->key);
    free(server);
}

struct server *server_open(int listen_fd, const struct config *config, struct server_owner owner,
                           struct errors *errors)
{
    struct server *server = mem_alloc(sizeof *server);
    server->owner = owner;
    clients_init(&server->clients);
    if (start_daemon(server, listen_fd, config, errors))
        return server;
    free_server(server);
    return NULL;
}

bool server_step(struct server *server, int own_fd)
{
    struct pollfd fds[] = {
        {server->epoll_fd, POLLIN, 0}, {server->owner.mailbox->fd, POLLIN, 0}, {own_fd, POLLIN, 0}};
    MHD_UNSIGNED_LONG_LONG timeout = TICK_MS;
    MHD_get_timeout(server->daemon, &timeout);
    poll(fds, COUNT(fds), (int)MIN(timeout, server->clients.lingering_count ? 5 : TICK_MS));
    if (fds[1].revents)
        mailbox_handle_all(server->owner.mailbox);
    MHD_run(server->daemon);
    int64_t now = clock_steady_ms();
    clients_drain(&server->clients, now);
    if (now >= server->next_tick) {
        server->next_tick = now + TICK_MS / 2;
        clients_expire(&server->clients, now);
        server->owner.tick(server->owner.context, now, server->stopping);
    }
    return fds[2].revents != 0;
}

/* Finishes running requests first: MHD_stop_daemon() drops replies in flight, and aborts if a
 * connection is suspended. It would also shut down the listening socket, which systemd may hold; so
 * that socket is taken from it and only closed. */
void server_close(struct server *server)
{
    int listen_fd = MHD_quiesce_daemon(server->daemon);
    if (listen_fd >= 0)
        close(listen_fd);
    MHD_run(server->daemon);
    server->stopping = true;
    server->owner.tick(server->owner.context, clock_steady_ms(), true);
    int64_t deadline = clock_steady_ms() + STOP_MS;
    while (server->clients.suspended || (server->requests && clock_steady_ms() < deadline))
        server_step(server, -1);
    clients_cut_all_off(&server->clients);
    MHD_stop_daemon(server->daemon);
    clients_drain(&server->clients, INT64_MAX);
    free_server(server);
}
