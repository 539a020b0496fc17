/* The answer of /v1/select: the masks that find a GTIN, a date or a lot. */
#ifndef API_MASKS_H
#define API_MASKS_H

#include <cjson/cJSON.h>

#include "config/config.h"

/* The caller owns the result, which is NULL if there are errors. */
cJSON *masks_answer(cJSON *json, const struct config *config, struct errors *errors);

#endif
