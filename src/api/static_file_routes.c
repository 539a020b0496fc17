/* Serves the operators' web page and openapi.json: the files of src/page, built into the daemon. */
#include <string.h>

#include "api/metrics.h"
#include "api/routes.h"
#include "base/embedded.h"
#include "base/mem.h"
#include "http/reply.h"
#include "http/request.h"

static const char api_file[] = "openapi.json";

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
        reply_error(request, MHD_HTTP_NOT_FOUND, "", "not_found", "the page has no such file");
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

static void handle_openapi(struct request *request)
{
    send_file(request, api_file);
}

/* Serves a file of the web page. This needs no token, so it refuses openapi.json, which does. */
static void handle_file(struct request *request)
{
    const char *name = request->parts[0].length ? request->parts[0].data : "index.html";
    send_file(request, strcmp(name, api_file) ? name : "");
}

const struct route static_file_routes[] = {
    {"GET", "/openapi.json", ROLE_READ, "", handle_openapi, ROUTE_NO_BODY, METRICS_OTHER},
    {"GET", "/", ROLE_NONE, NULL, handle_file, ROUTE_NO_BODY, METRICS_OTHER},
    {"GET", "/page/*", ROLE_NONE, NULL, handle_file, ROUTE_NO_BODY, METRICS_OTHER},
    {0},
};
