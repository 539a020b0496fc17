/* The routes of pallets. */
#ifndef API_PALLET_ROUTES_H
#define API_PALLET_ROUTES_H

#include "http/request.h"

void pallet_routes_list(struct request *request);
void pallet_routes_get(struct request *request);
void pallet_routes_add(struct request *request);
void pallet_routes_remove(struct request *request);
void pallet_routes_close(struct request *request);
void pallet_routes_break_up(struct request *request);

#endif
