#include "http/server.h"

#include <poll.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/mem.h"
#include "base/text.h"
#include "base/utf8.h"
#include "http/clients.h"
#include "http/reply.h"
#include "http/router.h"

enum {
    TICK_MS = 250,
    STOP_MS = 10000,
    CONNECTION_MEMORY = 16 * 1024, /* bounds a request's headers */
    DISCARD_MAX = 32 << 20,
};

struct server {
    struct services services;
    struct MHD_Daemon *daemon;
    int epoll_fd;
    struct clients clients;
    struct buf certificate;
    struct buf key;
    size_t requests;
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

/* routes.c and request.c unescape; here %2F and %00 would lose their meaning. */
static size_t keep_escapes(void *context, struct MHD_Connection *connection, char *text)
{
    (void)context;
    (void)connection;
    return strlen(text);
}

static enum MHD_Result send_reply(struct server *server, struct request *request)
{
    bool waited = MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, "wait");
    metrics_count_request(&server->services.metrics,
                          request->route ? request->route->kind : METRICS_OTHER, request->status,
                          request->started_us && !waited ? clock_steady_us() - request->started_us
                                                         : -1);
    struct client *client = client_of(request->connection);
    clients_enter(&server->clients, client, CLIENT_READING);
    if (server->stopping)
        reply_header(request, "Connection", "close");
    return MHD_queue_response(request->connection, request->status, request->response);
}

static void refuse_size(struct request *request)
{
    if (!request->response)
        reply_fault(request, REPLY_TOO_LARGE, "", "too_large",
                    "the body is over the limit of %d KiB; send one job in each request",
                    REQUEST_BODY_MAX / 1024);
}

/* A reply made now is kept until the body has passed, since sending it would close the connection.
 */
static enum MHD_Result start_request(struct server *server, struct request *request,
                                     const char *method, const char *path)
{
    server->requests++;
    request->services = &server->services;
    request->site = site_retain(server->services.site);
    request->actor = "";
    if (server->stopping)
        reply_fault(request, MHD_HTTP_SERVICE_UNAVAILABLE, "", "stopping",
                    "the daemon is stopping; send the same request again");
    else
        routes_admit(request, method, path);
    const char *declared = request_header(request, "Content-Length");
    int64_t length;
    if (!declared || text_to_integer(declared, 0, REQUEST_BODY_MAX, &length))
        return MHD_YES;
    refuse_size(request);
    clients_linger(&server->clients, client_of(request->connection));
    return send_reply(server, request);
}

static enum MHD_Result receive(struct server *server, struct request *request, const char *data,
                               size_t *size)
{
    request->received += *size;
    if (request->received > REQUEST_BODY_MAX)
        refuse_size(request);
    if (request->response)
        buf_free(&request->body);
    else
        buf_add(&request->body, data, *size);
    clients_hold(&server->clients, client_of(request->connection), request->body.capacity);
    *size = 0;
    return request->received > DISCARD_MAX ? MHD_NO : MHD_YES;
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
    if (!request->response) {
        clients_enter(&server->clients, client_of(connection), CLIENT_SERVED);
        request->started_us = clock_steady_us();
        request->route->handle(request);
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
    (void)code;
    struct server *server = context;
    struct request *request = *state;
    if (!request)
        return;
    *state = NULL;
    server->requests--;
    clients_enter(&server->clients, client_of(connection), CLIENT_IDLE);
    if (request->response)
        MHD_destroy_response(request->response);
    if (request->free_state)
        request->free_state(request->state);
    free(request->state);
    for (size_t i = 0; i < REQUEST_PARTS_MAX; i++)
        buf_free(&request->parts[i]);
    buf_free(&request->body);
    faults_free(&request->faults);
    site_release(request->site);
    free(request);
}

static bool start_daemon(struct server *server, int listen_fd, struct faults *faults)
{
    const struct config *config = &server->services.site->config;
    if (config->tls_cert && !(utf8_read_file(config->tls_cert, &server->certificate, faults) &&
                              utf8_read_file(config->tls_key, &server->key, faults)))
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
        return faults_add_at(faults, config->tls_cert ? config->tls_cert : "listen", 0,
                             "the HTTP server cannot start%s",
                             config->tls_cert ? "; tls_cert and tls_key must be a matching pair of "
                                                "PEM files, the key without a passphrase"
                                              : "");
    server->epoll_fd = MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    return true;
}

struct server *server_open(int listen_fd, struct site *site, struct store *store,
                           struct delivery *delivery, struct faults *faults)
{
    struct server *server = mem_alloc(sizeof *server);
    struct services *services = &server->services;
    services->site = site_retain(site);
    services->store = store;
    services->delivery = delivery;
    services->waiters.mailbox = &services->mailbox;
    mailbox_init(&services->mailbox);
    metrics_init(&services->metrics);
    worker_start(&services->painter, "painter");
    clients_init(&server->clients);
    if (start_daemon(server, listen_fd, faults))
        return server;
    server_free(server);
    return NULL;
}

bool server_step(struct server *server, int own_fd)
{
    struct pollfd fds[] = {{server->epoll_fd, POLLIN, 0},
                           {server->services.mailbox.fd, POLLIN, 0},
                           {own_fd, POLLIN, 0}};
    MHD_UNSIGNED_LONG_LONG timeout = TICK_MS;
    MHD_get_timeout(server->daemon, &timeout);
    poll(fds, COUNT(fds), (int)MIN(timeout, server->clients.lingering_count ? 5 : TICK_MS));
    if (fds[1].revents)
        mailbox_open_all(&server->services.mailbox);
    MHD_run(server->daemon);
    int64_t now = clock_steady_ms();
    clients_drain(&server->clients, now);
    if (now >= server->next_tick) {
        server->next_tick = now + TICK_MS / 2;
        clients_expire(&server->clients, now);
        waiters_expire(&server->services.waiters, now);
    }
    return fds[2].revents != 0;
}

void server_set_site(struct server *server, struct site *site)
{
    site_release(server->services.site);
    server->services.site = site_retain(site);
}

void server_notify(struct server *server, const struct event *events, size_t count)
{
    metrics_count_events(&server->services.metrics, events, count);
    waiters_notify(&server->services.waiters, events, count);
}

/* MHD_stop_daemon() drops replies in flight, and aborts if a connection is suspended. It would
 * also shut the listening socket down, which systemd may hold; so that is only closed. */
void server_stop(struct server *server)
{
    int listen_fd = MHD_quiesce_daemon(server->daemon);
    if (listen_fd >= 0)
        close(listen_fd);
    MHD_run(server->daemon);
    server->stopping = true;
    waiters_close(&server->services.waiters);
    int64_t deadline = clock_steady_ms() + STOP_MS;
    while (server->services.suspended || (server->requests && clock_steady_ms() < deadline))
        server_step(server, -1);
    MHD_stop_daemon(server->daemon);
    clients_drain(&server->clients, INT64_MAX);
}

void server_free(struct server *server)
{
    struct services *services = &server->services;
    worker_stop(&services->painter);
    mailbox_open_all(&services->mailbox);
    mailbox_destroy(&services->mailbox);
    metrics_destroy(&services->metrics);
    site_release(services->site);
    buf_free(&server->certificate);
    buf_free(&server->key);
    free(server);
}
