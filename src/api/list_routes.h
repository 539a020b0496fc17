/* The routes that list jobs, and search labels. */
#ifndef HTTP_LISTS_H
#define HTTP_LISTS_H

#include "http/request.h"

void lists_jobs(struct request *request);
void lists_labels(struct request *request);

#endif
