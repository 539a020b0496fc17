/* The feed: a page of events, or a stream of them. Nothing is kept for a consumer but its request.
 */
#ifndef API_FEED_ROUTES_H
#define API_FEED_ROUTES_H

#include "http/request.h"

void feed_routes_events(struct request *request);

#endif
