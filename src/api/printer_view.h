/* The routes of printers. */
#ifndef HTTP_PRINTERS_H
#define HTTP_PRINTERS_H

#include "http/request.h"

/* All of them, or the one that the path names. */
void printers_get(struct request *request);

void printers_pause(struct request *request);
void printers_resume(struct request *request);
void printers_test(struct request *request);

#endif
