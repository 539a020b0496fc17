/* The answer of /v1/match: whether a barcode agrees with a tag (guideline section 7). */
#ifndef API_MATCH_H
#define API_MATCH_H

#include <cjson/cJSON.h>

#include "config/config.h"

/* The caller owns the result, which is NULL if there are faults. */
cJSON *match_answer(cJSON *json, const struct config *config, struct faults *faults);

#endif
