/* The routes that describe the daemon itself: /healthz, /metrics, /v1/me and /v1/templates. */
#include <inttypes.h>
#include <stdlib.h>

#include "api/routes.h"
#include "api/store_call.h"
#include "base/clock.h"
#include "base/json.h"
#include "http/reply.h"
#include "http/request.h"
#include "store/query/printer_overview.h"

enum {
    STUCK_MS = 3 * WORKER_BEAT_MS
};

static void handle_health(struct request *request)
{
    const char *stuck = worker_find_stuck(STUCK_MS);
    enum store_health health = store_health(request->context->api->store);
    if (stuck) {
        reply_error(
            request, MHD_HTTP_SERVICE_UNAVAILABLE, "", "stuck",
            "the thread %s has not come round for %d s; check the disk, or restart the daemon",
            stuck, STUCK_MS / 1000);
    } else if (health != STORE_OK) {
        reply_error(request, MHD_HTTP_SERVICE_UNAVAILABLE, "", "store_failed",
                    "the store cannot commit, so no job can be taken; %s",
                    health == STORE_DAMAGED ? "it is damaged: stop the daemon, and use --restore"
                                            : "check the disk and the log");
    } else {
        cJSON *object = cJSON_CreateObject();
        json_add_text(object, "status", "ok");
        reply_json(request, MHD_HTTP_OK, object);
    }
}

static void handle_me(struct request *request)
{
    cJSON *object = cJSON_CreateObject();
    json_add_text(object, "name", request->actor);
    json_add_text(object, "role", tokens_role_name(request->role));
    json_add_text(object, "timezone", request->config->timezone ? request->config->timezone : "");
    json_add_number(object, "utc_offset", clock_offset(clock_wall_ms()) / 60);
    reply_json(request, MHD_HTTP_OK, object);
}

static void describe_template(cJSON *object, const struct template *template)
{
    json_add_text(object, "name", template->name);
    cJSON_AddBoolToObject(object, "stock", template->is_stock);
    cJSON_AddBoolToObject(object, "rfid", template->rfid != NULL);
    json_add_optional(object, "dpi", template->dpi);
    json_add_text(object, "left_out", buf_text(&template->left_out));
    cJSON *texts = cJSON_AddArrayToObject(object, "text");
    for (size_t i = 0; i < template->text_count; i++)
        cJSON_AddItemToArray(texts, cJSON_CreateString(template->texts[i]));
}

static void handle_templates(struct request *request)
{
    const struct site *site = request->context->site;
    cJSON *answer = cJSON_CreateObject();
    cJSON *templates = cJSON_AddArrayToObject(answer, "templates");
    for (size_t i = 0; i < site->template_count; i++)
        describe_template(json_append(templates), &site->templates[i]);
    reply_json(request, MHD_HTTP_OK, answer);
}

static void write_gauges(const struct request *request, struct buf *text)
{
    const struct gauges *gauges = request->state;
    const struct gauge *end = gauges->count ? gauges->items + gauges->count : gauges->items;
    metrics_describe(text, "queue_labels", "gauge", "Labels in the printer's queue.");
    for (const struct gauge *gauge = gauges->items; gauge < end; gauge++)
        metrics_write_sample(text, "queue_labels", gauge->printer, NULL, gauge->waiting);
    metrics_describe(text, "queue_held", "gauge", "1 while the queue waits for someone to act.");
    for (const struct gauge *gauge = gauges->items; gauge < end; gauge++)
        metrics_write_sample(text, "queue_held", gauge->printer, NULL, gauge->is_held);
    metrics_describe(text, "printer_ready", "gauge",
                     "1 while the printer is reached and reports no fault.");
    for (const struct gauge *gauge = gauges->items; gauge < end; gauge++) {
        struct snapshot snapshot;
        delivery_snapshot(request->context->api->delivery, gauge->printer, false, &snapshot);
        metrics_write_sample(text, "printer_ready", gauge->printer, NULL,
                             !(snapshot.conditions & CONDITIONS_STOPPING));
    }
}

static void send_metrics(struct request *request)
{
    struct api *api = request->context->api;
    struct buf text = {0};
    metrics_write(&api->metrics, request->config, &text);
    write_gauges(request, &text);
    metrics_describe(&text, "store_failures_total", "counter", "Commits that have failed.");
    buf_printf(&text, "smartlabeld_store_failures_total %" PRId64 "\n", store_failures(api->store));
    reply_body(request, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8", &text);
}

static void free_gauges(void *context)
{
    free(((struct gauges *)context)->items);
}

static void handle_metrics(struct request *request)
{
    struct gauges *gauges = request_keep(request, sizeof *gauges, free_gauges);
    gauges->config = request->config;
    store_call_read(request, TASK(overview_read_gauges, gauges), send_metrics);
}

const struct route status_routes[] = {
    {"GET", "/v1/me", ROLE_READ, "", handle_me, ROUTE_NO_BODY, METRICS_OTHER},
    {"GET", "/v1/templates", ROLE_READ, "", handle_templates, ROUTE_NO_BODY, METRICS_OTHER},
    {"GET", "/metrics", ROLE_READ, "", handle_metrics, ROUTE_NO_BODY, METRICS_OTHER},
    {"GET", "/healthz", ROLE_NONE, NULL, handle_health, ROUTE_NO_BODY, METRICS_OTHER},
    {0},
};
