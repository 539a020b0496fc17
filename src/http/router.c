#include "http/router.h"

#include "api/about_routes.h"
#include "api/job_routes.h"
#include "api/list_routes.h"
#include "api/printer_view.h"
#include "api/reading_routes.h"
#include "base/mem.h"
#include "base/text.h"
#include "http/guard.h"
#include "http/reply.h"

/* A route's place in openapi.json is checked by tests/system/test_openapi.py. */
static const struct route routes[] = {
    {"POST", "/v1/jobs", ROLE_PRINT, "format, wait", jobs_submit, METRICS_JOB},
    {"POST", "/v1/preview", ROLE_READ, "format", jobs_preview, METRICS_PREVIEW},
    {"GET", "/v1/jobs", ROLE_READ, "printer, state, limit, next", lists_jobs, METRICS_OTHER},
    {"GET", "/v1/jobs/*", ROLE_READ, "format, wait, label", jobs_get, METRICS_OTHER},
    {"DELETE", "/v1/jobs/*", ROLE_PRINT, "wait", jobs_cancel, METRICS_OTHER},
    {"POST", "/v1/jobs/*/labels/*/resolve", ROLE_PRINT, "wait", jobs_resolve, METRICS_OTHER},
    {"POST", "/v1/jobs/*/labels/*/reprint", ROLE_PRINT, "format, wait", jobs_reprint,
     METRICS_OTHER},
    {"GET", "/v1/labels", ROLE_READ, "gtin, lot, date, epc, from, to, limit, next", lists_labels,
     METRICS_OTHER},
    {"POST", "/v1/translate", ROLE_READ, "", tags_translate, METRICS_OTHER},
    {"POST", "/v1/match", ROLE_READ, "", tags_match, METRICS_OTHER},
    {"POST", "/v1/select", ROLE_READ, "", tags_select, METRICS_OTHER},
    {"GET", "/v1/printers", ROLE_READ, "", printers_get, METRICS_OTHER},
    {"GET", "/v1/printers/*", ROLE_READ, "", printers_get, METRICS_OTHER},
    {"POST", "/v1/printers/*/pause", ROLE_ADMIN, "", printers_pause, METRICS_OTHER},
    {"POST", "/v1/printers/*/resume", ROLE_ADMIN, "", printers_resume, METRICS_OTHER},
    {"POST", "/v1/printers/*/test", ROLE_ADMIN, "wait", printers_test, METRICS_OTHER},
    {"GET", "/v1/templates", ROLE_READ, "", about_templates, METRICS_OTHER},
    {"GET", "/metrics", ROLE_READ, "", about_metrics, METRICS_OTHER},
    {"GET", "/openapi.json", ROLE_READ, "", about_api, METRICS_OTHER},
    {"GET", "/healthz", ROLE_NONE, NULL, about_health, METRICS_OTHER},
    {"GET", "/", ROLE_NONE, NULL, about_page, METRICS_OTHER},
    {"GET", "/page/*", ROLE_NONE, NULL, about_page, METRICS_OTHER},
};

/* Segments are unescaped only after the match, so that an id may hold a slash. */
static bool matches(const char *pattern, const char *path, struct buf parts[REQUEST_PARTS_MAX])
{
    for (size_t i = 0; i < REQUEST_PARTS_MAX; i++)
        buf_truncate(&parts[i], 0);
    for (; *pattern; pattern++) {
        size_t length = *pattern == '*' ? strcspn(path, "/") : 1;
        if (*pattern == '*' ? !length || !text_unescape(path, length, parts++) : *pattern != *path)
            return false;
        path += length;
    }
    return !*path || (!strcmp(path, "/") && path[-1] != '/');
}

static void refuse(struct request *request, const char *method, const char *path)
{
    struct buf allowed = {0};
    for (const struct route *route = routes; route < routes + COUNT(routes); route++)
        if (matches(route->path, path, request->parts))
            buf_add_item(&allowed, ", ", route->method);
    if (!allowed.length) {
        reply_fault(request, MHD_HTTP_NOT_FOUND, "", "not_found",
                    "there is no route %.80s; /openapi.json lists them", path);
        return;
    }
    reply_fault(request, MHD_HTTP_METHOD_NOT_ALLOWED, "", "wrong_method",
                "this route takes %s, not %.20s", allowed.data, method);
    reply_header(request, "Allow", allowed.data);
    buf_free(&allowed);
}

void routes_admit(struct request *request, const char *method, const char *path)
{
    const char *wanted = strcmp(method, "HEAD") ? method : "GET";
    for (const struct route *route = routes; !request->route && route < routes + COUNT(routes);
         route++)
        if (!strcmp(route->method, wanted) && matches(route->path, path, request->parts))
            request->route = route;
    if (!guard_admit(request, request->route ? request->route->role : ROLE_READ))
        return;
    if (!request->route) {
        refuse(request, method, path);
        return;
    }
    if (request->route->parameters)
        request_check_parameters(request, request->route->parameters);
    if (request->faults.count)
        reply_faults(request, MHD_HTTP_BAD_REQUEST);
}
