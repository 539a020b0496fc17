/* The routes and all that they share, as the rest of the daemon sees them. */
#ifndef API_API_H
#define API_API_H

#include "http/server.h"
#include "printer/delivery.h"
#include "store/store.h"

struct api;

/* The store and the delivery must last until the server is closed. */
struct api *api_open(struct site *site, struct store *store, struct delivery *delivery);

/* Call this after server_close() and store_close(). */
void api_close(struct api *api);

struct server_owner api_as_owner(struct api *api);

/* Later requests use this site. Those under way end if the site does not admit them. */
void api_set_site(struct api *api, struct site *site);

/* For the store's writing thread. */
void api_notify(struct api *api, const struct event *events, size_t count);

#endif
