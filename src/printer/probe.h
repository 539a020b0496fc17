/* Asks a printer how it is, one question at a time, and puts its answers together. It knows no
 * socket and no clock of its own. */
#ifndef PRINTER_PROBE_H
#define PRINTER_PROBE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/buf.h"
#include "printer/status.h"

/* Zero it for each new connection. */
struct probe {
    int64_t deadline;  /* 0 unless a question is open */
    unsigned answered; /* kinds of reply to the open question, a bit each */
    unsigned silent;   /* kinds that this printer has shown not to give */
    unsigned conditions[REPLY_KINDS];
    bool knows_model;
};

/* Adds the question to what is to be sent. */
void probe_ask(struct probe *probe, struct buf *out, int64_t now);

void probe_hear(struct probe *probe, const struct reply *reply, int64_t now);

/* If the open question is settled, closes it, gives the conditions and returns true. */
bool probe_settle(struct probe *probe, int64_t now, unsigned *conditions);

#endif
