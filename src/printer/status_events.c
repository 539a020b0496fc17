#include "printer/status_events.h"

#include "base/clock.h"
#include "base/text.h"

enum {
    REST_MS = 5000
};

static void come_back(void *context)
{
    struct status_events *status_events = context;
    status_events->is_busy = false;
    status_events->has_told = status_events->work.result == WORK_DONE;
    status_events->rest_until = status_events->has_told ? 0 : clock_steady_ms() + REST_MS;
}

void status_events_step(struct status_events *status_events, const char *printer,
                        const struct snapshot *snapshot, struct store *store,
                        struct mailbox *mailbox)
{
    unsigned set = snapshot->conditions & ~CONDITION(BUSY);
    bool is_untried = set & CONDITION(OFFLINE) && !snapshot->link_error[0];
    if (status_events->is_busy || is_untried ||
        (status_events->has_told && set == status_events->news.set) ||
        clock_steady_ms() < status_events->rest_until)
        return;
    status_events->news = (struct printer_conditions){.set = set};
    TEXT_SET(status_events->news.printer, printer);
    if (set & CONDITIONS_BLOCKING)
        status_events->news.state = set & CONDITION(OFFLINE) ? PRINTER_OFFLINE : PRINTER_NOT_READY;
    if (set)
        status_events->news.code = status_conditions[ffs((int)set) - 1].code;
    status_events->is_busy = true;
    status_events->work =
        (struct store_work){.task = TASK(holds_note_conditions, &status_events->news),
                            .done = come_back,
                            .context = status_events,
                            .reply = mailbox};
    store_write(store, &status_events->work);
}
