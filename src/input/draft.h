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

/* Lists the elements that the fields give as they stand. An invalid element has an empty value. */
void draft_list_elements(const struct draft *draft, struct gs1_data *data);

/* Whether a date is relative, as "21 days" is, or the lot is a pattern. */
bool draft_depends_on_day(const struct draft *draft);

/* Works out the dates, the lot and the net weight, and then reads all of DATA_FIELDS into the job.
 * The job must have its meta already, since a lot pattern may quote it. */
void draft_read_elements(struct draft *draft);

#endif
