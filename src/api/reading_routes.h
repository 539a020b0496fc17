/* The routes for whoever receives a case: translate, match and select. They store nothing. */
#ifndef API_READING_ROUTES_H
#define API_READING_ROUTES_H

#include "http/request.h"

void reading_routes_translate(struct request *request);
void reading_routes_match(struct request *request);
void reading_routes_select(struct request *request);

#endif
