#include "printer/status_poll.h"

#include <sys/param.h>

enum {
    TIMEOUT_MS = 4000,
    OPTIONAL_MS = 1000, /* the timeout for ~HQES and ~HI, which older printers ignore */
    FAULT_MS = 100,     /* the timeout for ~HS once ~HQES has shown a fault, which may silence it */
    CLOSE_MS = 16, /* pace_aim_ms() stops bisecting once a label's time is known this closely */
    DRIFT_MS = 1,  /* each label lowers pace.held_ms by this, so one slow label is forgotten */
};

#define KIND(name) (1u << ANSWER_##name)

/* The answers to ~HS that a status question waits for: the first two of its three strings. */
static const unsigned host_status = KIND(STATUS_1) | KIND(STATUS_2);

/* Returns the kind of answer that this printer sends first, and sends during a fault too. */
static unsigned first_answer_kind(const struct status_poll *poll)
{
    return poll->silent & KIND(ERRORS) ? KIND(MODEL) : KIND(ERRORS);
}

void status_poll_ask(struct status_poll *poll, bool withdraws, struct buf *out, int64_t now)
{
    bool asks_model =
        !(poll->silent & KIND(MODEL)) && (!poll->knows_model || poll->silent & KIND(ERRORS));
    buf_add_text(out, asks_model ? "~HI\n~HQES\n~HS\n" : "~HQES\n~HS\n");
    /* ~HS, ~JA and ~HS go in one write, so that no start signal falls between the two statuses. */
    buf_add_text(out, withdraws ? "~JA\n~HS\n" : "");
    poll->deadline = now + TIMEOUT_MS;
    poll->answered = asks_model ? 0 : KIND(MODEL);
    poll->withdraws = withdraws;
    poll->held_before = HOLDING_UNKNOWN;
    memset(poll->conditions, 0, sizeof poll->conditions);
}

void status_poll_postpone(struct status_poll *poll, int64_t since)
{
    if (poll->deadline && since)
        poll->deadline = MAX(poll->deadline, since + TIMEOUT_MS);
}

bool status_poll_is_half_answered(const struct status_poll *poll)
{
    return poll->deadline && poll->answered & first_answer_kind(poll) & ~poll->silent;
}

bool status_poll_is_unanswered(const struct status_poll *poll)
{
    return poll->deadline && !poll->withdraws && !poll->status_is_overdue &&
           !(poll->answered & (KIND(ERRORS) | host_status));
}

static enum holding read_holding(const struct status_poll *poll)
{
    if ((poll->answered & host_status) != host_status)
        return HOLDING_UNKNOWN;
    unsigned said = poll->conditions[ANSWER_STATUS_1] | poll->conditions[ANSWER_STATUS_2];
    return said & CONDITION(BUSY) ? HOLDING_SOME : HOLDING_NONE;
}

void status_poll_add_answer(struct status_poll *poll, const struct printer_answer *answer,
                            int64_t now)
{
    unsigned kind = 1u << answer->kind;
    /* Answers come in order, so a ~HS that came before this answer was an earlier question's. */
    if (poll->status_is_overdue && kind == first_answer_kind(poll)) {
        poll->answered &= ~host_status;
        poll->held_before = HOLDING_UNKNOWN;
        poll->deadline = MIN(poll->deadline, now + OPTIONAL_MS);
    }
    poll->answered |= kind;
    poll->silent &= ~kind;
    poll->conditions[answer->kind] = answer->conditions;
    poll->knows_model |= answer->kind == ANSWER_MODEL;
    if (answer->kind == ANSWER_STATUS_1)
        poll->has_half_format = answer->has_half_format;
    if (poll->withdraws && !poll->held_before && read_holding(poll)) {
        poll->held_before = read_holding(poll);
        poll->answered &= ~host_status;
    }
    /* The wait for ~HS restarts with each answer, since its strings are slow on a serial line. */
    if (poll->deadline && poll->conditions[ANSWER_ERRORS] & CONDITIONS_REPORTED)
        poll->deadline = now + FAULT_MS;
    if (read_holding(poll))
        poll->deadline = MIN(poll->deadline, now + OPTIONAL_MS);
}

static unsigned sum_up(const struct status_poll *poll)
{
    unsigned conditions = poll->conditions[ANSWER_ERRORS] | poll->conditions[ANSWER_STATUS_1] |
                          poll->conditions[ANSWER_STATUS_2];
    /* A dead head element is a fault only while paused: its bit may stay set after a resume. */
    if (conditions & CONDITION(ELEMENT_IGNORED) && conditions & CONDITION(PAUSED))
        conditions ^= CONDITION(ELEMENT_IGNORED) | CONDITION(HEAD_ELEMENT);
    if (conditions & CONDITIONS_REPORTED)
        return conditions & ~CONDITION(BUSY);
    if (read_holding(poll))
        return conditions;
    /* Some faults show only as silence on ~HS, so a silent printer never counts as ready. */
    return conditions |
           (status_poll_is_half_answered(poll) ? CONDITION(WITHHELD) : CONDITION(NO_ANSWER));
}

static enum withdrawal judge_withdrawal(const struct status_poll *poll, unsigned conditions)
{
    if (poll->held_before == HOLDING_SOME && poll->holding)
        return poll->holding == HOLDING_NONE ? WITHDRAWAL_DONE : WITHDRAWAL_PENDING;
    bool is_blind = poll->withdraws && poll->held_before != HOLDING_NONE && !poll->holding;
    return is_blind && conditions & CONDITIONS_REPORTED ? WITHDRAWAL_BLIND : WITHDRAWAL_NONE;
}

bool status_poll_finish(struct status_poll *poll, int64_t now, unsigned *conditions)
{
    unsigned missing =
        (host_status | KIND(ERRORS) | KIND(MODEL)) & ~(poll->answered | poll->silent);
    if (!poll->deadline || (missing && now < poll->deadline))
        return false;
    *conditions = sum_up(poll);
    poll->deadline = 0;
    poll->holding = read_holding(poll);
    poll->status_is_overdue = !poll->holding;
    poll->withdrawal = judge_withdrawal(poll, *conditions);
    if (poll->holding && !(*conditions & CONDITIONS_REPORTED))
        poll->silent |= missing;
    return true;
}

/* The printer's true time lies between held_ms and out_ms. Each label narrows that range, unless it
 * falls outside: the printer has then become slower or faster. */
void pace_learn(struct pace *pace, struct pace label)
{
    bool is_slower = label.held_ms >= pace->out_ms;
    bool is_faster = label.out_ms <= pace->held_ms;
    pace->out_ms = is_slower ? label.out_ms : MIN(pace->out_ms, label.out_ms);
    pace->held_ms = is_faster ? label.held_ms : MAX(pace->held_ms - DRIFT_MS, label.held_ms);
}

int64_t pace_aim_ms(const struct pace *pace)
{
    int64_t range = pace->out_ms - pace->held_ms;
    return range > CLOSE_MS ? pace->out_ms - range / 2 : pace->out_ms;
}
