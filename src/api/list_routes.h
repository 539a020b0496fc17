/* The routes that list jobs, and search labels. */
#ifndef API_LIST_ROUTES_H
#define API_LIST_ROUTES_H

#include "http/request.h"

void list_routes_jobs(struct request *request);
void list_routes_labels(struct request *request);

#endif
