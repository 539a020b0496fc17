/* The routes that describe the daemon itself. */
#ifndef API_ABOUT_ROUTES_H
#define API_ABOUT_ROUTES_H

#include "http/request.h"

void about_routes_health(struct request *request);
void about_routes_me(struct request *request);
void about_routes_templates(struct request *request);
void about_routes_metrics(struct request *request);

#endif
