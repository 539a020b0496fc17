/* Streamed answers, written as the client reads, so that a slow reader holds little memory. */
#ifndef HTTP_STREAM_H
#define HTTP_STREAM_H

#include "http/request.h"

enum stream_step {
    STREAM_MORE,
    STREAM_FETCH, /* nothing more can be written until the source's fetch() has been called */
    STREAM_END,
    STREAM_BROKEN,
};

/* The callbacks that produce a streamed answer. `context` must last as long as the request. */
struct stream_source {
    /* Appends the next piece of the answer to `text`. */
    enum stream_step (*write)(void *context, struct buf *text);
    /* Asks another thread for more data. stream_resume() or stream_break() must follow, later. */
    void (*fetch)(void *context);
    void *context;
    size_t size;     /* bytes of memory that the source holds while it streams */
    bool is_endless; /* an event stream: if access is revoked, it ends without a reset */
};

/* Replies in one piece if the answer is short, else in chunks. Returns false, without replying, if
 * the source gives STREAM_BROKEN before anything is sent. */
bool stream_reply(struct request *request, unsigned status, const char *type,
                  struct stream_source source);

void stream_resume(struct request *request);

/* Ends a streamed answer with a reset, so that the client cannot take it for complete. */
void stream_break(struct request *request);

/* Frees a stream, which may be NULL. Only the server calls this. */
void stream_free(struct stream *stream);

#endif
