#include "printer/herald.h"

#include "base/clock.h"
#include "base/text.h"

enum {
    REST_MS = 5000
};

static void come_back(void *context)
{
    struct herald *herald = context;
    herald->is_busy = false;
    herald->has_told = herald->work.result == WORK_DONE;
    herald->rest_until = herald->has_told ? 0 : clock_steady_ms() + REST_MS;
}

void herald_step(struct herald *herald, const char *printer, const struct report *report,
                 struct store *store, struct mailbox *mailbox)
{
    unsigned set = report->conditions & ~CONDITION(BUSY);
    bool is_untried = set & CONDITION(OFFLINE) && !report->link_error[0];
    if (herald->is_busy || is_untried || (herald->has_told && set == herald->news.set) ||
        clock_steady_ms() < herald->rest_until)
        return;
    herald->news = (struct printer_conditions){.set = set};
    TEXT_SET(herald->news.printer, printer);
    if (set & CONDITIONS_BLOCKING)
        herald->news.state = set & CONDITION(OFFLINE) ? PRINTER_OFFLINE : PRINTER_NOT_READY;
    if (set)
        herald->news.code = status_conditions[ffs((int)set) - 1].code;
    herald->is_busy = true;
    herald->work = (struct store_work){.run = holds_note_conditions,
                                       .data = &herald->news,
                                       .done = come_back,
                                       .context = herald,
                                       .reply = mailbox};
    store_write(store, &herald->work);
}
