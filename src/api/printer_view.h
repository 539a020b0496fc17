/* Printers as JSON. The caller owns what is returned. */
#ifndef API_PRINTER_VIEW_H
#define API_PRINTER_VIEW_H

#include "base/json.h"
#include "http/request.h"
#include "printer/snapshot.h"
#include "store/query/lookup.h"
#include "store/query/overview.h"

/* config is NULL for a printer that the config has lost. */
cJSON *printer_view_status(const struct printer_record *record, const struct printer_config *config,
                           const struct snapshot *snapshot);

/* How the labels of such a printer get out of its queue. */
void printer_view_explain_removed(const char *printer, struct buf *text);

/* The outcome of a test, from the job of its label. */
cJSON *printer_view_test(const struct lookup *test, const struct printer_config *config,
                         const struct snapshot *snapshot);

/* Answers 404 for the printer that the path names. */
void printer_view_refuse_name(struct request *request);

#endif
