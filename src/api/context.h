/* What a handler has beside its request. All of src/api runs on the HTTP thread, unless its header
 * names another. */
#ifndef API_CONTEXT_H
#define API_CONTEXT_H

#include "api/metrics.h"
#include "api/waiters.h"
#include "base/worker.h"
#include "http/request.h"
#include "printer/delivery.h"
#include "store/store.h"

/* batch_request.c's own. */
struct batches {
    struct worker worker;
    STAILQ_HEAD(, batch_request) waiting;
    size_t bytes_waiting;
    size_t jobs_at_work;
};

/* Shared by all requests. */
struct api {
    struct site *site; /* the one in force */
    struct store *store;
    struct delivery *delivery;
    struct mailbox mailbox; /* of the HTTP thread */
    struct worker picture_worker;
    struct batches batches;
    struct waiters job_waiters;      /* for jobs */
    struct waiters event_waiters;    /* for any event */
    struct waiters download_waiters; /* for their client to go */
    size_t tag_bytes;                /* of the lists of tags that wait for a report */
    struct metrics metrics;
    LIST_HEAD(, request_context) requests; /* of all requests under way */
};

struct request_context {
    LIST_ENTRY(request_context) link;
    struct request *request;
    struct api *api;
    struct site *site; /* a reference to the one in force at the request's start */
    size_t tag_bytes;  /* its share of the services' */

    /* own_tags.c's own. */
    struct buf tag_claims; /* each with a NUL: those noted, and later those of them on record */
    void (*after_tag_claims)(struct request *);

    /* store_call.c's own. */
    struct store_work work;
    void (*on_success)(struct request *);
    void (*on_failure)(struct request *);
};

/* For a request that may last long and needs no settings: lets its site go, which it would else
 * keep in memory after a reload. The site, the config and the tokens are then NULL. */
static inline void context_release_site(struct request *request)
{
    site_release(request->context->site);
    request->context->site = NULL;
    request->config = NULL;
    request->tokens = NULL;
}

#endif
