/* A job from its JSON. */
#ifndef INPUT_JOB_INPUT_H
#define INPUT_JOB_INPUT_H

#include "epc/scheme.h"
#include "input/catalogue.h"
#include "input/draft.h"

/* What a job depends on beside its JSON. */
struct job_input {
    const char *key; /* the Idempotency-Key header, or NULL */
    const struct catalogue *catalogue;
    int today;
    enum draft_trial trial;
};

enum job_input_result {
    JOB_INPUT_NOTHING,    /* the JSON is no object */
    JOB_INPUT_NO_PRODUCT, /* the job has only its id, its SKU and its digest */
    JOB_INPUT_READ,
};

/* Fills an empty job with every field that can be read, and reports the others. */
enum job_input_result job_input_read(cJSON *json, const struct job_input *input, struct job *job,
                                     struct errors *errors);

/* The id that an Idempotency-Key gives: "" for NULL; or for a bad one, with an error. */
void job_input_read_key(const char *key, char id[JOB_ID_SIZE], struct errors *errors);

/* Whether the field is there, and is a good id for a pallet. */
bool job_input_pallet(const struct input_field *field, char id[JOB_NAME_SIZE],
                      struct errors *errors);

/* NULL if the field is absent; or names no scheme, with an error. */
const struct epc_scheme *job_input_scheme(const struct input_field *field, struct errors *errors);

/* Leaves *length alone unless the field is there and good. */
void job_input_prefix_length(const struct input_field *field, int *length, struct errors *errors);

#endif
