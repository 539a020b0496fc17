#include "api/reading_routes.h"

#include "api/masks.h"
#include "api/match.h"
#include "api/translate.h"
#include "base/utf8.h"
#include "gs1/marks.h"
#include "http/reply.h"
#include "input/input.h"

typedef cJSON *answerer(cJSON *json, const struct config *config, struct faults *faults);

/* Takes over the JSON, which is NULL if the body was none. */
static void serve(struct request *request, cJSON *json, answerer *answer)
{
    cJSON *result = json ? answer(json, request->config, &request->faults) : NULL;
    if (result)
        reply_json(request, MHD_HTTP_OK, result);
    else
        reply_faults(request, json ? REPLY_UNPROCESSABLE : MHD_HTTP_BAD_REQUEST);
    cJSON_Delete(json);
}

/* For curl, the body may be the value itself, with or without quotes. */
void reading_routes_translate(struct request *request)
{
    const char *text = utf8_convert(&request->body)
                           ? request->body.data + strspn(request->body.data, " \t\r\n")
                           : "";
    bool is_json = strchr("{\"", text[0]) && !marks_start(text);
    cJSON *json =
        is_json ? input_parse(&request->body, &request->faults) : cJSON_CreateString(text);
    if (cJSON_IsString(json)) {
        cJSON *object = cJSON_CreateObject();
        cJSON_AddItemToObject(object, "input", json);
        json = object;
    }
    serve(request, json, translate_answer);
}

void reading_routes_match(struct request *request)
{
    serve(request, input_parse(&request->body, &request->faults), match_answer);
}

void reading_routes_select(struct request *request)
{
    serve(request, input_parse(&request->body, &request->faults), masks_answer);
}
