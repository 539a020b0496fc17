/* A job's fields on their way from the request to the job: first its product fills the gaps, and
 * then weights, dates and the lot are worked out. What is left is read like any other job. */
#ifndef INPUT_DRAFT_H
#define INPUT_DRAFT_H

#include "input/fields.h"
#include "job/job.h"

/* When a product is tried, it gets the weight that a job would bring. */
enum draft_trial {
    DRAFT_NO_TRIAL,
    DRAFT_HEAVIEST,
    DRAFT_LIGHTEST,
};

struct draft {
    struct input_field fields[FIELD_COUNT];
    struct input_field product[FIELD_COUNT]; /* without a product, each is absent */
    cJSON *values; /* owned, or NULL: the product's, and those worked out */
    enum draft_trial trial;
    int today;
    struct job *job;
    struct errors *errors;
};

/* Takes over a product's row. Each of its values is used unless the job has its own, in any form.
 * Its texts and its meta are left for the caller to add. */
void draft_take_product(struct draft *draft, cJSON *row);

/* Whether that field has the product's value. */
bool draft_is_default(const struct draft *draft, int field);

/* Gives a field a copy of that text; or with NULL, no value. */
void draft_set(struct draft *draft, int field, const char *text);

/* The elements that the fields give as they stand. One that is not valid so has an empty value. */
void draft_list_elements(const struct draft *draft, struct gs1_data *data);

#endif
