/* Finds the route of a request. */
#ifndef HTTP_ROUTER_H
#define HTTP_ROUTER_H

#include "http/request.h"

enum route_body {
    ROUTE_NO_BODY,
    ROUTE_BODY,
    ROUTE_LARGE_BODY, /* the route takes a body of up to REQUEST_LARGE_BODY_MAX bytes */
    ROUTE_BULK_BODY,  /* the route takes a body of up to REQUEST_BULK_BODY_MAX bytes */
};

/* One row of a table of routes. A table ends with a row whose method is NULL. */
struct route {
    const char *method;
    const char *path; /* a * matches any one segment */
    enum role role;
    const char *parameters; /* allowed query parameters (NULL: any); "meta." allows meta.NAME */
    void (*handle)(struct request *);
    enum route_body body;
    int kind; /* a value for the application; the router ignores it */
};

/* Finds the request's route, and checks its access and parameters; replies if it is refused. Sets
 * request->route and request->parts. The path is still percent-encoded. */
void router_admit(const struct route *const *tables, struct request *request, const char *method,
                  const char *path);

#endif
