/* The answer of /v1/translate: every form of what has been read. */
#ifndef API_TRANSLATE_H
#define API_TRANSLATE_H

#include <cjson/cJSON.h>

#include "config/config.h"
#include "epc/bank_dump.h"

/* The caller owns the result, which is NULL if there are errors. */
cJSON *translate_answer(cJSON *json, const struct config *config, struct dump_owner owner,
                        struct errors *errors);

#endif
