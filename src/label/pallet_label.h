/* The job for a pallet's logistic label, from what is on it. */
#ifndef LABEL_PALLET_LABEL_H
#define LABEL_PALLET_LABEL_H

#include <cjson/cJSON.h>

#include "job/pallet_contents.h"
#include "site/site.h"

struct pallet_goods {
    const struct contents *contents; /* of one case or more */
    const char *description;         /* that all cases have, or "" */
};

/* Fills an empty job from the caller's fields, to which it adds. False, with errors, if one is bad,
 * or says what only the cases may. */
bool pallet_label_read(cJSON *json, const struct pallet_goods *goods, const struct site *site,
                       struct job *job, struct errors *errors);

/* The SSCC that the caller's fields give, or "". */
void pallet_label_given_sscc(cJSON *json, char sscc[AI_VALUE_SIZE]);

bool pallet_label_names_printer(cJSON *json);

#endif
