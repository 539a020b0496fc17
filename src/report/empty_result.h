/* Says why a search has found no case, where the record shows a reason. */
#ifndef REPORT_EMPTY_RESULT_H
#define REPORT_EMPTY_RESULT_H

#include <cjson/cJSON.h>

#include "report/export.h"

/* Adds to the warnings, and maybe other_label to the answer. The filter must have been settled. */
void empty_result_explain(struct db *db, struct selection *selection, cJSON *answer);

#endif
