#include "http/router.h"

#include "base/text.h"
#include "http/guard.h"
#include "http/reply.h"

/* Matches a path to a route. Segments are unescaped only afterwards, so an id may hold a slash. */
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

static void refuse(const struct route *const *tables, struct request *request, const char *method,
                   const char *path)
{
    struct buf allowed = {0};
    for (const struct route *const *table = tables; *table; table++)
        for (const struct route *route = *table; route->method; route++)
            if (matches(route->path, path, request->parts))
                buf_add_item(&allowed, ", ", route->method);
    if (!allowed.length) {
        reply_error(request, MHD_HTTP_NOT_FOUND, "", "not_found",
                    "there is no route %.80s; /openapi.json lists them", path);
        return;
    }
    reply_error(request, MHD_HTTP_METHOD_NOT_ALLOWED, "", "wrong_method",
                "this route takes %s, not %.20s", allowed.data, method);
    reply_header(request, "Allow", allowed.data);
    buf_free(&allowed);
}

void router_admit(const struct route *const *tables, struct request *request, const char *method,
                  const char *path)
{
    const char *wanted = strcmp(method, "HEAD") ? method : "GET";
    for (const struct route *const *table = tables; *table; table++)
        for (const struct route *route = *table; !request->route && route->method; route++)
            if (!strcmp(route->method, wanted) && matches(route->path, path, request->parts))
                request->route = route;
    if (!guard_admit(request, request->route ? request->route->role : ROLE_READ))
        return;
    if (!request->route) {
        refuse(tables, request, method, path);
        return;
    }
    if (request->route->parameters)
        request_check_parameters(request, request->route->parameters);
    if (request->errors.count)
        reply_errors(request, MHD_HTTP_BAD_REQUEST);
}
