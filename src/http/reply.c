#include "http/reply.h"

#include <stdlib.h>

#include "base/json.h"

void reply_response(struct request *request, unsigned status, const char *type,
                    struct MHD_Response *response)
{
    if (!response)
        abort(); /* out of memory */
    request->status = status;
    request->response = response;
    reply_header(request, "Content-Type", type);
    reply_header(request, "X-Content-Type-Options", "nosniff");
    request_resume(request);
}

void reply_header(struct request *request, const char *name, const char *value)
{
    MHD_add_response_header(request->response, name, value);
}

void reply_body(struct request *request, unsigned status, const char *type, struct buf *body)
{
    size_t length = body->length;
    request->body_size = body->capacity;
    reply_response(request, status, type,
                   MHD_create_response_from_buffer(length, buf_take(body), MHD_RESPMEM_MUST_FREE));
}

static void reply_printed(struct request *request, unsigned status, const char *type, cJSON *json)
{
    struct buf body = {0};
    json_write(json, &body);
    buf_add_char(&body, '\n');
    reply_body(request, status, type, &body);
}

void reply_json(struct request *request, unsigned status, cJSON *json)
{
    reply_printed(request, status, REPLY_JSON, json);
}

void reply_errors(struct request *request, unsigned status)
{
    const struct errors *errors = &request->errors;
    struct buf detail = {0};
    if (errors->count && errors->items[0].row)
        buf_printf(&detail, "row %d: ", errors->items[0].row);
    if (errors->count)
        buf_printf(&detail, "%s%s%s", errors->items[0].field, errors->items[0].field[0] ? ": " : "",
                   errors->items[0].message);
    if (errors->count > 1)
        buf_printf(&detail, " (and %zu more)", errors->count - 1);
    cJSON *problem = cJSON_CreateObject();
    json_add_text(problem, "type", "about:blank");
    json_add_text(problem, "title", MHD_get_reason_phrase_for(status));
    json_add_number(problem, "status", status);
    json_add_text(problem, "detail", buf_text(&detail));
    json_add_errors(problem, "errors", errors);
    buf_free(&detail);
    reply_printed(request, status, "application/problem+json", problem);
    if (status == MHD_HTTP_SERVICE_UNAVAILABLE || status == MHD_HTTP_TOO_MANY_REQUESTS)
        reply_header(request, "Retry-After", "5");
}

void reply_error(struct request *request, unsigned status, const char *field, const char *code,
                 const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    errors_vadd(&request->errors, field, code, format, arguments);
    va_end(arguments);
    reply_errors(request, status);
}
