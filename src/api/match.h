/* The answer of /v1/match: whether a barcode agrees with a tag (guideline section 7). */
#ifndef API_MATCH_H
#define API_MATCH_H

#include <cjson/cJSON.h>

#include "epc/bank_dump.h"

/* The caller owns the result, which is NULL if there are errors. */
cJSON *match_answer(cJSON *json, struct dump_owner owner, struct errors *errors);

#endif
