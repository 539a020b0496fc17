#include "api/about_routes.h"

#include <inttypes.h>

#include "api/stored.h"
#include "base/embedded.h"
#include "base/json.h"
#include "base/mem.h"
#include "http/reply.h"
#include "store/holds.h"

static const char api_file[] = "openapi.json";

void about_health(struct request *request)
{
    cJSON *object = cJSON_CreateObject();
    json_add_text(object, "status", "ok");
    reply_json(request, MHD_HTTP_OK, object);
}

void about_templates(struct request *request)
{
    const struct site *site = request->site;
    cJSON *answer = cJSON_CreateObject();
    cJSON *templates = cJSON_AddArrayToObject(answer, "templates");
    for (const struct template *template = site->templates;
         template <site->templates + site->template_count; template ++) {
        cJSON *object = json_append(templates);
        json_add_text(object, "name", template->name);
        cJSON_AddBoolToObject(object, "stock", template->is_stock);
        cJSON_AddBoolToObject(object, "rfid", template->rfid != NULL);
        json_add_optional(object, "dpi", template->dpi);
        cJSON *texts = cJSON_AddArrayToObject(object, "text");
        for (size_t i = 0; i < template->text_count; i++)
            cJSON_AddItemToArray(texts, cJSON_CreateString(template->texts[i]));
    }
    reply_json(request, MHD_HTTP_OK, answer);
}

enum {
    GAUGE_WAITING,
    GAUGE_HELD,
    GAUGE_READY,
    GAUGES
};

/* The request's state is a row of gauges for each printer. */
static void read_gauges(struct db *db, void *context)
{
    const struct request *request = context;
    const struct config *config = &request->site->config;
    int(*gauges)[GAUGES] = request->state;
    for (size_t i = 0; i < config->printer_count; i++) {
        struct queue_record queue;
        struct report report;
        holds_read_queue(db, config->printers[i].name, &queue);
        delivery_report(request->services->delivery, config->printers[i].name, false, &report);
        gauges[i][GAUGE_WAITING] = queue.waiting;
        gauges[i][GAUGE_HELD] = queue.hold_count > 0;
        gauges[i][GAUGE_READY] = !(report.conditions & CONDITIONS_BLOCKING & ~CONDITION(BUSY));
    }
}

static void send_metrics(struct request *request)
{
    static const char *const described[GAUGES][2] = {
        {"queue_labels", "Labels in the printer's queue."},
        {"queue_held", "1 while the queue waits for someone to act."},
        {"printer_ready", "1 while the printer is reached and reports no fault."},
    };
    const struct config *config = &request->site->config;
    int(*gauges)[GAUGES] = request->state;
    struct buf text = {0};
    metrics_write(&request->services->metrics, config, &text);
    for (size_t gauge = 0; gauge < GAUGES; gauge++) {
        metrics_describe(&text, described[gauge][0], "gauge", described[gauge][1]);
        for (size_t i = 0; i < config->printer_count; i++)
            buf_printf(&text, "smartlabeld_%s{printer=\"%s\"} %d\n", described[gauge][0],
                       config->printers[i].name, gauges[i][gauge]);
    }
    metrics_describe(&text, "store_failures_total", "counter", "Commits that have failed.");
    buf_printf(&text, "smartlabeld_store_failures_total %" PRId64 "\n",
               store_failures(request->services->store));
    reply_body(request, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8", &text);
}

void about_metrics(struct request *request)
{
    request_keep(request, request->site->config.printer_count * sizeof(int[GAUGES]), NULL);
    stored_read(request, read_gauges, send_metrics);
}

static const char *type_of(const char *name)
{
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
    };
    for (size_t i = 0; i < COUNT(types); i++)
        if (!strcmp(strrchr(name, '.'), types[i][0]))
            return types[i][1];
    return REPLY_JSON;
}

static void send_file(struct request *request, const char *name)
{
    const struct embedded_file *file = embedded_page;
    while (file->name && strcmp(file->name, name) != 0)
        file++;
    if (!file->name) {
        reply_fault(request, MHD_HTTP_NOT_FOUND, "", "not_found", "the page has no such file");
        return;
    }
    reply_response(
        request, MHD_HTTP_OK, type_of(name),
        MHD_create_response_from_buffer(file->length, (void *)file->data, MHD_RESPMEM_PERSISTENT));
    reply_header(request, "Cache-Control", "no-cache");
    reply_header(request, "Content-Security-Policy",
                 "default-src 'self'; img-src 'self' blob: data:; frame-ancestors 'none'; base-uri "
                 "'none'; form-action 'none'");
}

void about_api(struct request *request)
{
    send_file(request, api_file);
}

/* These files need no token, so the API's description is not among them. */
void about_page(struct request *request)
{
    const char *name = request->parts[0].length ? request->parts[0].data : "index.html";
    send_file(request, strcmp(name, api_file) ? name : "");
}
