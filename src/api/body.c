#include "api/body.h"

#include "http/reply.h"
#include "label/planner.h"

cJSON *body_read(struct request *request, struct input_field *fields, size_t count)
{
    cJSON *json = input_parse_optional(&request->body, &request->faults);
    if (json && input_collect(json, fields, count, &request->faults))
        return json;
    reply_faults(request, json ? REPLY_UNPROCESSABLE : MHD_HTTP_BAD_REQUEST);
    cJSON_Delete(json);
    return NULL;
}

bool body_finish(struct request *request, cJSON *json)
{
    cJSON_Delete(json);
    if (!request->faults.count)
        return true;
    reply_faults(request, REPLY_UNPROCESSABLE);
    return false;
}

const struct printer_config *body_printer(struct request *request, const struct input_field *field)
{
    const char *name = input_text(field, &request->faults);
    return name ? planner_find_printer(request->config, name, field->name, &request->faults) : NULL;
}
