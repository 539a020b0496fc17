/* Makes the job for a pallet's logistic label from the cases on the pallet. */
#ifndef LABEL_PALLET_LABEL_H
#define LABEL_PALLET_LABEL_H

#include <cjson/cJSON.h>

#include "job/pallet_contents.h"
#include "site/site.h"

struct pallet_goods {
    const struct contents *contents; /* at least one case */
    const char *description;         /* the description that all cases share, or "" */
};

/* Adds the cases' GTIN, count, lot, dates and weight to the client's JSON, and reads that into an
 * empty job. Returns false, with errors, if a field is bad or is one that the cases determine. */
bool pallet_label_read(cJSON *json, const struct pallet_goods *goods, const struct site *site,
                       struct job *job, struct errors *errors);

/* Copies the SSCC that the client's JSON gives into sscc, or "" if it gives none. */
void pallet_label_given_sscc(cJSON *json, char sscc[AI_VALUE_SIZE]);

bool pallet_label_names_printer(cJSON *json);

#endif
