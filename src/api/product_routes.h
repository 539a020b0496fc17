/* The catalogue, as it is in force. */
#ifndef API_PRODUCT_ROUTES_H
#define API_PRODUCT_ROUTES_H

#include "api/call.h"

void product_routes_list(struct request *request);
void product_routes_get(struct request *request);

#endif
