#include "api/json_body.h"

#include "http/reply.h"
#include "label/planner.h"

cJSON *json_body_read(struct request *request, struct input_field *fields, size_t count)
{
    cJSON *json = input_parse_optional(&request->body, &request->errors);
    if (json && input_collect(json, fields, count, &request->errors))
        return json;
    reply_errors(request, json ? REPLY_UNPROCESSABLE : MHD_HTTP_BAD_REQUEST);
    cJSON_Delete(json);
    return NULL;
}

bool json_body_finish(struct request *request, cJSON *json)
{
    cJSON_Delete(json);
    if (!request->errors.count)
        return true;
    reply_errors(request, REPLY_UNPROCESSABLE);
    return false;
}

const struct printer_config *json_body_printer(struct request *request,
                                               const struct input_field *field)
{
    const char *name = input_text(field, &request->errors);
    return name ? planner_find_printer(request->config, name, field->name, &request->errors) : NULL;
}
