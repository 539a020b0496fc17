/* A job from its JSON. */
#ifndef HTTP_JOB_INPUT_H
#define HTTP_JOB_INPUT_H

#include "epc/scheme.h"
#include "input/input.h"
#include "job/job.h"

/* Fills an empty job with every field that can be read, and reports the others. key is the
 * Idempotency-Key header, or NULL. False if the JSON is no object, so that nothing was read. */
bool job_input_read(cJSON *json, const char *key, struct job *job, struct faults *faults);

/* NULL if the field is absent; or names no scheme, with a fault. */
const struct epc_scheme *job_input_scheme(const struct input_field *field, struct faults *faults);

#endif
