#include "store/db/event.h"

#include "base/log.h"

static enum log_level level_of(const struct event *event)
{
    bool bad_label =
        event->kind == EVENT_LABEL && (event->state == LABEL_VOID || event->state == LABEL_UNKNOWN);
    bool bad_job = event->kind == EVENT_ENDED && event->state == JOB_FAILED;
    bool bad = bad_label || bad_job || event->kind == EVENT_HELD || event->kind == EVENT_WARNING ||
               event->kind == EVENT_CLOCK;
    return bad ? LOG_LEVEL_WARNING : LOG_LEVEL_INFO;
}

static void describe(const struct event *event, struct buf *line)
{
    static const char *const openings[] = {
        [EVENT_ACCEPTED] = "job accepted",
        [EVENT_LABEL] = "label ",
        [EVENT_ENDED] = "job ",
        [EVENT_HELD] = "queue held",
        [EVENT_RELEASED] = "queue released",
        [EVENT_ACTION] = "operator ",
        [EVENT_WARNING] = "label needs a look",
        [EVENT_NOTE] = "label ",
        [EVENT_CLOCK] = "the clock has jumped",
        [EVENT_PALLET] = "pallet ",
    };
    buf_add_text(line, openings[event->kind]);
    if (event->kind == EVENT_LABEL)
        buf_add_text(line, states_label[event->state]);
    if (event->kind == EVENT_ENDED)
        buf_add_text(line, states_job[event->state]);
    bool names_cause =
        event->kind == EVENT_ACTION || event->kind == EVENT_NOTE || event->kind == EVENT_PALLET;
    if (names_cause)
        buf_add_text(line, event->cause);
    log_add_pair(line, "pallet", event->pallet);
    log_add_pair(line, "sscc", event->sscc);
    log_add_pair(line, "job", event->job);
    log_add_pair(line, "printer", event->printer);
    if (event->kind == EVENT_CLOCK) {
        buf_printf(line, " seconds=%d", event->count);
    } else if (event->number || event->count) {
        bool is_one = event->number && event->count <= 1;
        buf_add_text(line, is_one ? " label=" : " labels=");
        buf_add_number(line, is_one ? event->number : event->count);
    }
    if (!names_cause)
        log_add_pair(line, "reason", event->cause);
    log_add_pair(line, "by", event->actor);
}

void event_log(const struct event *events, size_t count)
{
    struct buf lines = {0};
    struct buf line = {0};
    for (size_t i = 0; i < count; i++) {
        if (events[i].kind == EVENT_CONDITION)
            continue;
        buf_truncate(&line, 0);
        describe(&events[i], &line);
        log_queue(&lines, level_of(&events[i]), line.data);
    }
    log_flush(&lines);
    buf_free(&line);
}
