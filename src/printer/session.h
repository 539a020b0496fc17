/* Keeps in touch with one printer: connects and reconnects, asks for its status, and knows
 * whether it is ready. What is sent to it, and when, is courier.c's business. */
#ifndef PRINTER_SESSION_H
#define PRINTER_SESSION_H

#include "printer/probe.h"
#include "printer/report.h"
#include "printer/transport.h"

struct session {
    const struct printer_config *config;
    struct transport transport;
    struct probe probe;
    struct report report;
    bool report_changed;
    bool is_connected;
    unsigned connections; /* counts up with each one made or lost */
    int64_t retry_at;
    int64_t backoff_ms;
    int64_t opened_at;
    int64_t answered_at; /* when the last question was settled */
    unsigned asked;      /* the number of the last question */
    unsigned settled;    /* and of the last one that the printer answered */
    size_t heard;        /* bytes since the last question or label */
    void (*on_read_back)(void *context, const struct reply *reply);
    void *context;
};

/* Set config, on_read_back and context in a zeroed struct, then call this. */
void session_init(struct session *session);

/* Takes what poll() has found. Does no harm at any other time. */
void session_step(struct session *session, short events, int64_t now);

/* The latest time to call session_step(), and what to poll the transport's fd for. */
int64_t session_due(const struct session *session, int64_t now, short *events);

/* Asks for the status, unless a question is open or the printer never answers. */
void session_ask(struct session *session, int64_t now);

void session_send(struct session *session, const char *zpl);

/* Ends the connection, so that nothing of it is left over; a new one follows. */
void session_drop(struct session *session, const char *cause, int64_t now);

bool session_is_ready(const struct session *session);

#endif
