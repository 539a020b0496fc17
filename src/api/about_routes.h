/* The routes that describe the daemon itself. */
#ifndef HTTP_ABOUT_H
#define HTTP_ABOUT_H

#include "http/request.h"

void about_health(struct request *request);
void about_templates(struct request *request);
void about_metrics(struct request *request);
void about_api(struct request *request);
void about_page(struct request *request);

#endif
