#include "api/painter.h"

#include "picture/picture.h"

/* On the painter's thread. */
static void paint(void *context)
{
    struct painting *painting = context;
    const struct call *call = painting->call;
    picture_draw(painting->zpl.data, painting->dpi, painting->rotation, &call->site->font,
                 &painting->png, &painting->skipped);
    painting->message = (struct message){NULL, painting->done, painting->context};
    mailbox_post(&call->services->mailbox, &painting->message);
}

void painter_start(struct painting *painting)
{
    painting->message = (struct message){NULL, paint, painting};
    mailbox_post(&painting->call->services->painter.mailbox, &painting->message);
}

void painter_free(struct painting *painting)
{
    buf_free(&painting->zpl);
    buf_free(&painting->png);
    buf_free(&painting->skipped);
}
