#include "printer/probe.h"

#include <sys/param.h>

enum {
    ANSWER_MS = 4000,
    OPTIONAL_MS = 1000, /* for ~HQES and ~HI, which older printers ignore */
    FAULT_MS = 100,     /* for ~HS, which a printer with a fault may ignore */
};

#define KIND(name) (1u << REPLY_##name)

/* The third string says nothing that matters here. */
static const unsigned host_status = KIND(STATUS_1) | KIND(STATUS_2);

void probe_ask(struct probe *probe, struct buf *out, int64_t now)
{
    buf_add_text(out, probe->knows_model || probe->silent & KIND(MODEL) ? "~HQES\n~HS\n"
                                                                        : "~HI\n~HQES\n~HS\n");
    probe->deadline = now + ANSWER_MS;
    probe->answered = probe->knows_model ? KIND(MODEL) : 0;
    memset(probe->conditions, 0, sizeof probe->conditions);
}

void probe_hear(struct probe *probe, const struct reply *reply, int64_t now)
{
    probe->answered |= 1u << reply->kind;
    probe->silent &= ~(1u << reply->kind);
    probe->conditions[reply->kind] = reply->conditions;
    probe->knows_model |= reply->kind == REPLY_MODEL;
    if (probe->conditions[REPLY_ERRORS] & CONDITIONS_REPORTED)
        probe->deadline = MIN(probe->deadline, now + FAULT_MS);
    if ((probe->answered & host_status) == host_status)
        probe->deadline = MIN(probe->deadline, now + OPTIONAL_MS);
}

bool probe_settle(struct probe *probe, int64_t now, unsigned *conditions)
{
    unsigned missing =
        (host_status | KIND(ERRORS) | KIND(MODEL)) & ~(probe->answered | probe->silent);
    if (!probe->deadline || (missing && now < probe->deadline))
        return false;
    probe->deadline = 0;
    *conditions = probe->conditions[REPLY_ERRORS] | probe->conditions[REPLY_STATUS_1] |
                  probe->conditions[REPLY_STATUS_2];
    /* Silence on ~HS is itself how some faults show, so it never counts as ready. */
    if (*conditions & CONDITIONS_REPORTED)
        *conditions &= ~CONDITION(BUSY);
    else if (missing & host_status)
        *conditions |= CONDITION(NO_ANSWER);
    else
        probe->silent |= missing;
    return true;
}
