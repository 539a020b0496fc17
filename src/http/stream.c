#include "http/stream.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/mem.h"
#include "http/guard.h"
#include "http/reply.h"

enum {
    BLOCK_SIZE = 8 * 1024,
    WHOLE_MAX = 16 * 1024, /* the most bytes sent in one piece; a longer answer is chunked */
};

struct stream {
    struct stream_source source;
    enum stream_step step; /* what source.write() last returned */
    struct buf text;       /* output of source.write() that has not been sent yet */
};

static void fill(struct stream *stream, size_t wanted)
{
    while (stream->step == STREAM_MORE && stream->text.length < wanted)
        stream->step = stream->source.write(stream->source.context, &stream->text);
}

static ssize_t read_block(void *context, uint64_t position, char *out, size_t room)
{
    (void)position;
    struct request *request = context;
    struct stream *stream = request->stream;
    if (request->client->is_suspended)
        return 0;
    if (guard_withholds_answer(request))
        stream->step = stream->source.is_endless ? STREAM_END : STREAM_BROKEN;
    fill(stream, room);
    clients_note_progress(request->clients, request->client);
    clients_hold(request->clients, request->client, stream->text.capacity + stream->source.size);
    if (stream->step == STREAM_BROKEN)
        return MHD_CONTENT_READER_END_WITH_ERROR;
    if (!stream->text.length && stream->step == STREAM_FETCH) {
        request_suspend(request);
        stream->source.fetch(stream->source.context);
        return 0;
    }
    size_t count = MIN(room, stream->text.length);
    memcpy(out, buf_text(&stream->text), count);
    buf_drop(&stream->text, count);
    return count ? (ssize_t)count : MHD_CONTENT_READER_END_OF_STREAM;
}

bool stream_reply(struct request *request, unsigned status, const char *type,
                  struct stream_source source)
{
    struct stream stream = {.source = source};
    fill(&stream, WHOLE_MAX);
    if (stream.step == STREAM_BROKEN) {
        buf_free(&stream.text);
    } else if (stream.step == STREAM_END) {
        reply_body(request, status, type, &stream.text);
    } else {
        request->stream = mem_alloc(sizeof stream);
        *request->stream = stream;
        reply_response(request, status, type,
                       MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_SIZE, read_block,
                                                         request, NULL));
    }
    return stream.step != STREAM_BROKEN;
}

void stream_resume(struct request *request)
{
    request->stream->step = STREAM_MORE;
    request_resume(request);
}

void stream_break(struct request *request)
{
    request->stream->step = STREAM_BROKEN;
    request_resume(request);
}

void stream_free(struct stream *stream)
{
    if (stream)
        buf_free(&stream->text);
    free(stream);
}
