/* The tables of routes. Each stands at the end of the file of its name, below its handlers.
 * tests/system/test_openapi.py compares them with openapi.json. */
#ifndef API_ROUTES_H
#define API_ROUTES_H

#include "http/router.h"

/* A row's kind is an enum metrics_kind. */
extern const struct route about_routes[];
extern const struct route case_routes[];
extern const struct route feed_routes[];
extern const struct route job_routes[];
extern const struct route list_routes[];
extern const struct route page_routes[];
extern const struct route pallet_routes[];
extern const struct route printer_routes[];
extern const struct route product_routes[];
extern const struct route reading_routes[];
extern const struct route submit_routes[];

#endif
