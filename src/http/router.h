/* Finds the route of a request. */
#ifndef HTTP_ROUTER_H
#define HTTP_ROUTER_H

#include "http/request.h"

enum route_body {
    ROUTE_NO_BODY,
    ROUTE_BODY,
    ROUTE_LARGE_BODY, /* up to REQUEST_LARGE_BODY_MAX */
    ROUTE_BULK_BODY,  /* up to REQUEST_BULK_BODY_MAX */
};

/* A table of these ends with one whose method is NULL. */
struct route {
    const char *method;
    const char *path; /* a * is one segment */
    enum role role;
    const char *parameters; /* NULL if any are ignored; "meta." stands for all that start so */
    void (*handle)(struct request *);
    enum route_body body;
    int kind; /* for the table's owner */
};

/* Sets request->route and its parts, or else replies with why the request may not go on. The path
 * is still escaped. */
void router_admit(const struct route *const *tables, struct request *request, const char *method,
                  const char *path);

#endif
