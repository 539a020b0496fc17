/* The routes that make a new job. */
#ifndef API_SUBMIT_ROUTES_H
#define API_SUBMIT_ROUTES_H

#include "http/request.h"

void submit_routes_job(struct request *request);
void submit_routes_preview(struct request *request);

/* A printer's test, which is a job too. */
void submit_routes_test(struct request *request);

#endif
