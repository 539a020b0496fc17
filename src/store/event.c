#include "store/event.h"

#include "base/log.h"

static enum log_level level_of(const struct event *event)
{
    bool bad_label =
        event->kind == EVENT_LABEL && (event->state == LABEL_VOID || event->state == LABEL_UNKNOWN);
    bool bad_job = event->kind == EVENT_ENDED && event->state == JOB_FAILED;
    bool bad = bad_label || bad_job || event->kind == EVENT_HELD || event->kind == EVENT_WARNING;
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
    };
    buf_add_text(line, openings[event->kind]);
    if (event->kind == EVENT_LABEL)
        buf_add_text(line, states_label[event->state]);
    if (event->kind == EVENT_ENDED)
        buf_add_text(line, states_job[event->state]);
    if (event->kind == EVENT_ACTION)
        buf_add_text(line, event->cause);
    log_add_pair(line, "job", event->job);
    log_add_pair(line, "printer", event->printer);
    if (event->number || event->count) {
        buf_add_text(line, event->number ? " label=" : " labels=");
        buf_add_number(line, event->number ? event->number : event->count);
    }
    if (event->kind != EVENT_ACTION)
        log_add_pair(line, "reason", event->cause);
    log_add_pair(line, "by", event->actor);
}

void event_log(const struct event *events, size_t count)
{
    struct buf lines = {0};
    struct buf line = {0};
    for (size_t i = 0; i < count; i++) {
        buf_truncate(&line, 0);
        describe(&events[i], &line);
        log_queue(&lines, level_of(&events[i]), line.data);
    }
    log_flush(&lines);
    buf_free(&line);
}
