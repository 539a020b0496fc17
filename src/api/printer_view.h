/* A printer's status and its test as JSON, which the caller deletes. Private to src/api. */
#ifndef API_PRINTER_VIEW_H
#define API_PRINTER_VIEW_H

#include "base/json.h"
#include "http/request.h"
#include "printer/snapshot.h"
#include "store/query/lookup.h"
#include "store/query/printer_overview.h"

/* Returns a printer's status. `config` is NULL if the printer has been removed from the config. */
cJSON *printer_view_status(const struct printer_record *record, const struct printer_config *config,
                           const struct snapshot *snapshot);

/* Adds advice on what to do with the queue of a printer that has been removed from the config. */
void printer_view_explain_removed(const char *printer, struct buf *text);

/* Returns the result of a printer's self-test. `test` holds the job of the test label. */
cJSON *printer_view_test(const struct lookup *test, const struct printer_config *config,
                         const struct snapshot *snapshot);

/* Replies with 404 for the unknown printer that the request's path names. */
void printer_view_refuse_name(struct request *request);

#endif
