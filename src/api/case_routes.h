/* The routes of a recall: cases, their totals and their EPCIS; and the inventory of a reader's
 * tags. */
#ifndef API_CASE_ROUTES_H
#define API_CASE_ROUTES_H

#include "http/request.h"

#define CASE_ROUTES_FILTERS                                                                        \
    "gtin, sku, lot, serial, epc, barcode, tid, net_weight_kg, net_weight_lb, pallet, printer, "   \
    "meta., date_from, date_to, from, to"

void case_routes_cases(struct request *request);
void case_routes_totals(struct request *request);
void case_routes_epcis(struct request *request);
void case_routes_inventory(struct request *request);

#endif
