/* The files of src/page, which are built into the daemon. */
#ifndef API_PAGE_ROUTES_H
#define API_PAGE_ROUTES_H

#include "http/request.h"

void page_routes_file(struct request *request);
void page_routes_openapi(struct request *request);

#endif
