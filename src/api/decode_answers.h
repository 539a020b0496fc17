/* The answers of /v1/translate, /v1/match and /v1/select. Each function takes the request's JSON,
 * and returns JSON that the caller deletes, or NULL if it has added errors. Private to src/api. */
#ifndef API_DECODE_ANSWERS_H
#define API_DECODE_ANSWERS_H

#include <cjson/cJSON.h>

#include "config/config.h"
#include "epc/bank_dump.h"

cJSON *translate_answer(cJSON *json, const struct config *config, struct dump_owner owner,
                        struct errors *errors);
cJSON *match_answer(cJSON *json, struct dump_owner owner, struct errors *errors);
cJSON *select_answer(cJSON *json, const struct config *config, struct errors *errors);

#endif
