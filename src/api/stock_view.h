/* A chip's memory, and what a printer's test says of the loaded tags, as members of JSON objects.
 */
#ifndef API_STOCK_VIEW_H
#define API_STOCK_VIEW_H

#include "base/json.h"
#include "printer/selftest.h"

/* Adds the member "memory". */
void stock_view_add_memory(cJSON *object, const struct tid_memory *memory);

/* Adds to a test's answer, and to its member "settings". */
void stock_view_add(cJSON *answer, cJSON *settings, const struct tag_stock *stock);

#endif
