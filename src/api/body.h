/* The small bodies of the routes that act on a label or a printer. */
#ifndef API_BODY_H
#define API_BODY_H

#include "api/call.h"
#include "input/json_input.h"

/* Finds the fields in a body that may be left out. NULL, with the request refused, if it is no JSON
 * object; any other error is left in the request. The caller deletes the result. */
cJSON *body_read(struct request *request, struct input_field *fields, size_t count);

/* Deletes what body_read() gave. False, with the request refused, if it has an error. */
bool body_finish(struct request *request, cJSON *json);

/* The printer that a field names. NULL if it is absent; or unknown, with an error. */
const struct printer_config *body_printer(struct request *request, const struct input_field *field);

#endif
