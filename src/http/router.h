/* Which handler serves which request. */
#ifndef HTTP_ROUTES_H
#define HTTP_ROUTES_H

#include "http/request.h"

struct route {
    const char *method;
    const char *path; /* a * is one segment */
    enum role role;
    const char *parameters;
    void (*handle)(struct request *);
    enum metrics_kind kind;
};

/* Sets request->route and its parts, or else replies with why the request may not go on. The path
 * is still escaped. */
void routes_admit(struct request *request, const char *method, const char *path);

#endif
