/* Says why a search has found no case, where the record shows a reason. */
#ifndef REPORT_NOTHING_H
#define REPORT_NOTHING_H

#include <cjson/cJSON.h>

#include "report/export.h"

/* Adds to the warnings, and maybe other_label to the answer. The filter must have been settled. */
void nothing_explain(struct db *db, struct selection *selection, cJSON *answer);

#endif
