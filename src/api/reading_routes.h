/* The routes for whoever receives a case: translate, match and select. They store nothing. */
#ifndef HTTP_TAGS_H
#define HTTP_TAGS_H

#include "http/request.h"

void tags_translate(struct request *request);
void tags_match(struct request *request);
void tags_select(struct request *request);

#endif
