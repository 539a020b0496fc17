/* The small bodies of the routes that act on a label or a printer. */
#ifndef API_JSON_BODY_H
#define API_JSON_BODY_H

#include "api/context.h"
#include "input/input.h"

/* Finds the fields in a body that may be left out. NULL, with the request refused, if it is no JSON
 * object; any other error is left in the request. The caller deletes the result. */
cJSON *json_body_read(struct request *request, struct input_field *fields, size_t count);

/* Deletes what json_body_read() gave. False, with the request refused, if it has an error. */
bool json_body_finish(struct request *request, cJSON *json);

/* The printer that a field names. NULL if it is absent; or unknown, with an error. */
const struct printer_config *json_body_printer(struct request *request,
                                               const struct input_field *field);

#endif
