#include "api/api.h"

#include <stdlib.h>

#include "api/body.h"
#include "api/routes.h"
#include "base/mem.h"
#include "http/guard.h"

struct services *api_open(struct site *site, struct store *store, struct delivery *delivery)
{
    struct services *services = mem_alloc(sizeof *services);
    services->site = site_retain(site);
    services->store = store;
    services->delivery = delivery;
    services->waiters.mailbox = services->followers.mailbox = &services->mailbox;
    /* A waiter cannot be dropped to make room, so they must leave some connections over. */
    services->waiters.most = CLIENTS_MAX / 2;
    services->followers.most = CLIENTS_MAX / 4;
    services->downloads.most = CLIENTS_MAX / 6;
    mailbox_init(&services->mailbox);
    metrics_init(&services->metrics);
    worker_start(&services->painter, "painter");
    STAILQ_INIT(&services->batches.waiting);
    worker_start(&services->batches.worker, "batches");
    return services;
}

void api_close(struct services *services)
{
    worker_stop(&services->painter);
    worker_stop(&services->batches.worker);
    mailbox_handle_all(&services->mailbox);
    mailbox_destroy(&services->mailbox);
    metrics_destroy(&services->metrics);
    site_release(services->site);
    free(services);
}

static void begin_request(void *context, struct request *request)
{
    struct services *services = context;
    request->call = mem_alloc(sizeof *request->call);
    LIST_INSERT_HEAD(&services->calls, request->call, link);
    request->call->request = request;
    request->call->services = services;
    request->call->site = site_retain(services->site);
    request->config = &services->site->config;
    request->tokens = &services->site->tokens;
}

static void end_request(void *context, struct request *request)
{
    struct services *services = context;
    services->tag_bytes -= request->call->tag_bytes;
    site_release(request->call->site);
    buf_free(&request->call->tag_claims);
    LIST_REMOVE(request->call, link);
    free(request->call);
}

/* A body that is not read would be an order that is not obeyed. */
static void handle_request(void *context, struct request *request)
{
    (void)context;
    const struct route *route = request->route;
    if (request->body.length && route->body == ROUTE_NO_BODY && route->role != ROLE_NONE) {
        cJSON *json = body_read(request, NULL, 0);
        if (!json || !body_finish(request, json))
            return;
    }
    route->handle(request);
}

static void count_request(void *context, const struct request *request, int64_t us)
{
    struct services *services = context;
    metrics_count_request(&services->metrics,
                          request->route ? (enum metrics_kind)request->route->kind : METRICS_OTHER,
                          request->status, request_has_parameter(request, "wait") ? -1 : us);
}

static void tick(void *context, int64_t now, bool stopping)
{
    struct services *services = context;
    struct waiters *all[] = {&services->waiters, &services->followers, &services->downloads};
    for (size_t i = 0; i < COUNT(all); i++) {
        all[i]->closed = stopping;
        waiters_expire(all[i], now);
    }
}

struct server_owner api_as_owner(struct services *services)
{
    static const struct route *const tables[] = {
        submit_routes,  list_routes,    job_routes,     case_routes,  pallet_routes, feed_routes,
        reading_routes, printer_routes, product_routes, about_routes, page_routes,   NULL};
    return (struct server_owner){
        .routes = tables,
        .mailbox = &services->mailbox,
        .context = services,
        .begin = begin_request,
        .end = end_request,
        .handle = handle_request,
        .answered = count_request,
        .tick = tick,
    };
}

static void end_waits(struct services *services, const struct request *request)
{
    waiters_end_for(&services->waiters, request_socket(request));
    waiters_end_for(&services->followers, request_socket(request));
    waiters_end_for(&services->downloads, request_socket(request));
}

void api_set_site(struct services *services, struct site *site)
{
    site_release(services->site);
    services->site = site_retain(site);
    for (struct call *call = LIST_FIRST(&services->calls); call; call = LIST_NEXT(call, link))
        if (!guard_review(call->request, &site->config, &site->tokens))
            end_waits(services, call->request);
}

void api_notify(struct services *services, const struct event *events, size_t count)
{
    metrics_count_events(&services->metrics, events, count);
    waiters_notify(&services->waiters, events, count);
    waiters_notify_all(&services->followers);
}
