#include "api/context.h"

static void do_slow_work(void *data)
{
    struct request_context *context = data;
    if (context->slow_work)
        context->slow_work(context->slow_done.context);
    mailbox_post(&context->api->mailbox, &context->slow_done);
}

void context_offload(struct request *request, struct worker *worker, void (*work)(void *),
                     void (*done)(void *), void *data)
{
    struct request_context *context = request->context;
    context->slow_work = work;
    context->slow_done = (struct message){NULL, done, data};
    context->message = (struct message){NULL, do_slow_work, context};
    mailbox_post(&worker->mailbox, &context->message);
}
