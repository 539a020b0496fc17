/* Keeps in touch with one printer: connects and reconnects, asks for its status, and knows
 * whether it is ready. What is sent to it, and when, is sender.c's business. */
#ifndef PRINTER_SESSION_H
#define PRINTER_SESSION_H

#include "printer/snapshot.h"
#include "printer/status_poll.h"
#include "printer/transport.h"

/* The printer's RFID program position: where in a label's print the tag is written. */
enum program_position {
    POSITION_UNASKED,
    POSITION_ASKED,
    POSITION_UNKNOWN, /* the printer has no such setting */
    POSITION_ZERO,    /* before the print, and so before an applicator's start signal */
    POSITION_LATER,
};

struct session {
    const struct printer_config *config;
    struct transport transport;
    struct status_poll poll;
    struct snapshot snapshot;
    bool snapshot_changed;
    bool is_connected;
    unsigned connections; /* counts up with each one made or lost */
    int64_t retry_at;
    int64_t backoff_ms;
    int64_t opened_at;
    int64_t asked_at;       /* of the last question */
    int64_t answered_at;    /* when the last question was settled */
    int64_t round_trip_ms;  /* how long that one had been open */
    int64_t held_since;     /* the first of the answers in a row that say that it holds a format */
    int64_t withdraws_from; /* the last ~JA is given until then to take effect */
    bool never_counts;      /* it has let a label pass uncounted, and has counted none since */
    unsigned asked;         /* the number of the last question */
    unsigned answered;      /* and of the last one that the printer answered */
    size_t bytes_received;  /* bytes since the last question or label */
    enum program_position position;
    void (*on_read_back)(void *context, const struct printer_answer *answer, int64_t now);
    void *context;
};

/* Set config, on_read_back and context in a zeroed struct, then call this. */
void session_init(struct session *session);

/* Applies reloaded settings, and reconnects if they need it. Returns true if the address or the
 * status setting has changed, so that what was known of the printer no longer holds. */
bool session_set_config(struct session *session, const struct printer_config *config, int64_t now);

/* Takes what poll() has found. Does no harm at any other time. */
void session_step(struct session *session, short events, int64_t now);

/* The latest time to call session_step(), and what to poll the transport's fd for. */
int64_t session_due(const struct session *session, int64_t now, short *events);

/* True if the link is open, no status question is open, and the printer has status = yes. */
bool session_can_ask(const struct session *session);

/* Sends a status question, if session_can_ask(). With withdraws, the question also orders the
 * printer to drop every format that it holds (~JA), unless such an order has only just gone. */
void session_ask(struct session *session, bool withdraws, int64_t now);

/* What came of the last such order. It gives each result once. */
enum withdrawal session_take_withdrawal(struct session *session);

/* Asks for the program position. The answer, if one comes, is session->position. */
void session_ask_position(struct session *session);

/* The time within which the printer counts a format that it has been sent. */
int64_t session_counting_ms(const struct session *session);

/* Whether that question, or a later one, has been answered. */
bool session_has_answered(const struct session *session, unsigned question);

/* When to ask next about something that has gone on since that time: the longer, the less often. */
int64_t session_next_question(const struct session *session, int64_t since);

/* Whether the printer holds a format, and not just for the moment that it takes to print. */
bool session_keeps_format(const struct session *session);

void session_send(struct session *session, const char *zpl);

/* Ends the connection, so that nothing of it is left over; a new one follows. */
void session_drop(struct session *session, const char *cause, int64_t now);

bool session_is_ready(const struct session *session);

#endif
