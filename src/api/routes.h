/* Which handler serves which request. */
#ifndef API_ROUTES_H
#define API_ROUTES_H

#include "http/router.h"

/* A row's kind is an enum metrics_kind. */
extern const struct route routes_table[];

#endif
