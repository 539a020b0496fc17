/* The journal as other systems follow it: an event for each label, and none that is only the
 * daemon's own concern. */
#ifndef STORE_QUERY_FEED_H
#define STORE_QUERY_FEED_H

#include "store/db/event.h"
#include "store/db/work.h"

enum {
    FEED_SLICE = 32,
    FEED_FROM_OLDEST = -1,
    FEED_FROM_NOW = -2,
};

struct feed_item {
    int64_t id;
    int64_t time;
    struct event event; /* its cause is NULL */
    int64_t job;
    int copy_of;
    enum resolution resolution;
    char cause[32];
};

struct feed {
    int64_t after; /* the cursor, which moves on */
    int room;      /* for further items */
    bool is_at_end;
    /* The cursors that the journal can serve. If after is not among them, nothing is read. */
    int64_t oldest;
    int64_t newest;
    /* The slice; its owner frees it, and sets the count to 0. */
    struct feed_item *items;
    size_t count;
};

/* A task on a struct feed that holds no slice: reads the next, which may be empty. */
DECLARE_TASK(feed_read, struct feed);

static inline bool feed_is_lost(const struct feed *feed)
{
    return feed->after < feed->oldest || feed->after > feed->newest;
}

#endif
