/* The routes that work on tags and barcodes, and store nothing: translate, match and select. */
#include "api/decode_answers.h"
#include "api/own_tags.h"
#include "api/routes.h"
#include "base/utf8.h"
#include "gs1/scan_separators.h"
#include "http/reply.h"
#include "http/request.h"
#include "input/json_input.h"

static cJSON *body_of(const struct request *request)
{
    return *(cJSON **)request->state;
}

static void free_body(void *state)
{
    cJSON **body = state;
    cJSON_Delete(*body);
    *body = NULL;
}

/* Saves the parsed body in request->state. If `json` is NULL, replies 400 and returns false. */
static bool keep_body(struct request *request, cJSON *json)
{
    *(cJSON **)request_keep(request, sizeof(cJSON *), free_body) = json;
    if (!json)
        reply_errors(request, MHD_HTTP_BAD_REQUEST);
    return json != NULL;
}

/* Sends and deletes the answer, or sends the request's errors if it is NULL. The parsed body is
 * freed first, since the client may be slow to read. */
static void send_answer(struct request *request, cJSON *answer)
{
    free_body(request->state);
    if (answer)
        reply_json(request, MHD_HTTP_OK, answer);
    else
        reply_errors(request, REPLY_UNPROCESSABLE);
}

static void look_up_tag(struct request *request, const char *field, store_call_done *send)
{
    const cJSON *tag = cJSON_GetObjectItem(body_of(request), field);
    own_tags_note(request, tag ? tag->valuestring : NULL);
    own_tags_look_up(request, send);
}

static void send_translation(struct request *request)
{
    send_answer(request, translate_answer(body_of(request), request->config,
                                          own_tags_owner(request), &request->errors));
}

/* For ease of use with curl, the body may be just the text to translate, quoted or not, or JSON. */
static void handle_translate(struct request *request)
{
    const char *text = utf8_convert(&request->body)
                           ? request->body.data + strspn(request->body.data, " \t\r\n")
                           : "";
    bool is_json = strchr("{\"", text[0]) && !separators_start(text);
    cJSON *json =
        is_json ? input_parse(&request->body, &request->errors) : cJSON_CreateString(text);
    if (cJSON_IsString(json)) {
        cJSON *object = cJSON_CreateObject();
        cJSON_AddItemToObject(object, "input", json);
        json = object;
    }
    if (keep_body(request, json))
        look_up_tag(request, "input", send_translation);
}

static void send_match(struct request *request)
{
    send_answer(request, match_answer(body_of(request), own_tags_owner(request), &request->errors));
}

static void handle_match(struct request *request)
{
    if (keep_body(request, input_parse(&request->body, &request->errors)))
        look_up_tag(request, "epc", send_match);
}

static void handle_select(struct request *request)
{
    if (keep_body(request, input_parse(&request->body, &request->errors)))
        send_answer(request, select_answer(body_of(request), request->config, &request->errors));
}

const struct route decode_routes[] = {
    {"POST", "/v1/translate", ROLE_READ, "", handle_translate, ROUTE_BODY, METRICS_OTHER},
    {"POST", "/v1/match", ROLE_READ, "", handle_match, ROUTE_BODY, METRICS_OTHER},
    {"POST", "/v1/select", ROLE_READ, "", handle_select, ROUTE_BODY, METRICS_OTHER},
    {0},
};
