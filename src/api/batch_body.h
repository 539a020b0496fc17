/* A batch as the body of an answer: {"jobs": [...]}, or all its ZPL. */
#ifndef API_BATCH_BODY_H
#define API_BATCH_BODY_H

#include "api/job_body.h"
#include "store/ops/submit.h"

/* Part of its request's state. */
struct batch_body {
    struct request *request;
    struct batch *batch; /* borrowed; its jobs are forgotten as they are written */
    enum job_format format;
    struct buf warnings; /* their codes, for a header; its owner frees it */
    /* batch_body.c's own. */
    struct job_body job; /* of the row batch->next, once that is begun */
    bool has_begun;
};

/* Adds the codes of a job's warnings to those for the header. */
void batch_body_note_warnings(struct batch_body *body, const struct job_record *job);

/* Replies with the stored jobs. Those that have been forgotten are read again. */
void batch_body_send(struct batch_body *body, unsigned status);

/* For a preview, on any thread: adds the specimen of the job that has that place. */
void batch_body_add_specimen(const struct batch_body *body, size_t place, const struct buf *zpl,
                             struct buf *text);

/* Replies with what that has written, and takes it over. */
void batch_body_send_specimens(struct batch_body *body, struct buf *text);

#endif
