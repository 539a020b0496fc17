/* Something that happened in the store: a row of the journal. Events are published once they are
 * committed, and feed the log, the metrics, the printers and the requests that wait. */
#ifndef STORE_DB_EVENT_H
#define STORE_DB_EVENT_H

#include "config/tokens.h"
#include "job/job.h"
#include "store/db/states.h"

/* The numbers are stored, so add a kind at the end; and its row in event.c. */
enum event_kind {
    EVENT_ACCEPTED, /* count labels, all in one state */
    EVENT_LABEL,    /* count labels, from that number on, entered a state */
    EVENT_ENDED,    /* state is the job's */
    EVENT_HELD,     /* with these two, state is the printer's */
    EVENT_RELEASED,
    EVENT_ACTION,
    EVENT_WARNING,   /* a label gained one */
    EVENT_NOTE,      /* count labels changed within their state */
    EVENT_CLOCK,     /* it jumped by count seconds */
    EVENT_CONDITION, /* the printer has a fault, or no longer; state is its own */
    EVENT_PALLET,    /* state is its own; count cases were added or taken off */
    EVENT_KINDS,
};

/* How the log and the feed show one kind of event. */
struct event_form {
    const char *log_opening;   /* NULL if it is not logged */
    const char *feed_type;     /* NULL if it is not in the feed */
    const char *const *states; /* the names of what event.state may be */
    int state_count;
    /* What follows the opening in the log. */
    enum {
        OPENING_ALONE,
        OPENING_STATE,
        OPENING_CAUSE
    } log_word;
    bool is_warning;
    bool is_of_labels; /* it is about a run of labels, and so takes an id for each */
};

extern const struct event_form event_forms[];

/* The note on a label that is cancelled while it is under way. */
#define EVENT_CALLED_OFF "called_off"

/* The action that may put any job behind a hold. */
#define EVENT_MOVE "move"

enum {
    EVENT_SSCC_SIZE = 19
};

struct event {
    enum event_kind kind;
    int state;
    int number;
    int count;
    const char *cause; /* static: a reason, a hold, an action, a warning or a note; or NULL */
    char job[JOB_ID_SIZE];
    char printer[CONFIG_NAME_SIZE];
    char actor[TOKENS_NAME_SIZE];
    char pallet[JOB_NAME_SIZE];
    char sscc[EVENT_SSCC_SIZE];
};

/* Writes a log line for each event. */
void event_log(const struct event *events, size_t count);

#endif
