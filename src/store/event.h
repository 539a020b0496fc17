/* Something that happened in the store. Events are published once they are committed, and feed
 * the log, the metrics, the printers and the requests that wait. */
#ifndef STORE_EVENT_H
#define STORE_EVENT_H

#include "config/tokens.h"
#include "job/job.h"
#include "store/states.h"

enum event_kind {
    EVENT_ACCEPTED, /* count labels, all in one state */
    EVENT_LABEL,    /* count labels entered a state; number is 0 if they are several */
    EVENT_ENDED,    /* state is the job's */
    EVENT_HELD,
    EVENT_RELEASED,
    EVENT_ACTION,
    EVENT_WARNING,
};

struct event {
    enum event_kind kind;
    int state;
    int number;
    int count;
    const char *cause; /* static: a reason, a hold, an action or a warning; or NULL */
    char job[JOB_ID_SIZE];
    char printer[CONFIG_NAME_SIZE];
    char actor[TOKENS_NAME_SIZE];
};

/* One log line for each. */
void event_log(const struct event *events, size_t count);

#endif
