/* Answering a request. It is answered once; headers may be added straight afterwards. */
#ifndef HTTP_REPLY_H
#define HTTP_REPLY_H

#include <cjson/cJSON.h>

#include "http/request.h"

#define REPLY_JSON "application/json"

/* Each of these takes over what it is given. */
void reply_response(struct request *request, unsigned status, const char *type,
                    struct MHD_Response *response);
void reply_body(struct request *request, unsigned status, const char *type, struct buf *body);
void reply_json(struct request *request, unsigned status, cJSON *json);

/* Refuses with request->errors, as RFC 9457 has it. */
void reply_errors(struct request *request, unsigned status);

/* Adds an error, and refuses. */
void reply_error(struct request *request, unsigned status, const char *field, const char *code,
                 const char *format, ...) __attribute__((format(printf, 5, 6)));

void reply_header(struct request *request, const char *name, const char *value);

enum {
    REPLY_UNPROCESSABLE = 422,
    REPLY_TOO_LARGE = 413
};

#endif
