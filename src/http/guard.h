/* Decides whether a request may be served at all. */
#ifndef HTTP_GUARD_H
#define HTTP_GUARD_H

#include "http/request.h"

/* Checks Origin, Host and the token, and sets request->actor. On false it has replied. */
bool guard_admit(struct request *request, enum role needed);

#endif
