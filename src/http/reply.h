/* Replies to HTTP requests. A request gets one reply; add any headers straight after making it. */
#ifndef HTTP_REPLY_H
#define HTTP_REPLY_H

#include <cjson/cJSON.h>

#include "http/request.h"

#define REPLY_JSON "application/json"

/* Each of these three takes ownership of the response, body or JSON that it is given. */
void reply_response(struct request *request, unsigned status, const char *type,
                    struct MHD_Response *response);
void reply_body(struct request *request, unsigned status, const char *type, struct buf *body);
void reply_json(struct request *request, unsigned status, cJSON *json);

/* Replies with request->errors as a problem document (RFC 9457). */
void reply_errors(struct request *request, unsigned status);

/* Adds an error to request->errors, and replies with them all. */
void reply_error(struct request *request, unsigned status, const char *field, const char *code,
                 const char *format, ...) __attribute__((format(printf, 5, 6)));

void reply_header(struct request *request, const char *name, const char *value);

enum {
    REPLY_UNPROCESSABLE = 422,
    REPLY_TOO_LARGE = 413
};

#endif
