/* A job as the body of an answer: JSON, ZPL or a picture. */
#ifndef API_JOB_OUTPUT_H
#define API_JOB_OUTPUT_H

#include "api/context.h"
#include "http/stream.h"
#include "store/query/lookup.h"

#define JOB_OUTPUT_ZPL "text/plain; charset=utf-8"

enum job_format {
    FORMAT_JSON,
    FORMAT_ZPL,
    FORMAT_PNG
};

/* Part of its request's state, whose owner calls job_output_free(). */
struct job_output {
    struct request *request;
    struct lookup *lookup; /* borrowed; its labels are replaced page by page */
    enum job_format format;
    bool is_upright; /* a picture is turned so that its barcode reads from left to right */
    unsigned status;
    struct buf specimen;     /* the ZPL of the job's only label, where it has been drawn already */
    bool has_several_labels; /* so that its ZPL leaves out those that are spent */
    /* job_body.c's own. */
    size_t next;    /* label of the page */
    size_t written; /* labels of all pages */
    struct buf png;
    struct buf skipped;     /* the ZPL commands that the picture leaves out */
    struct message message; /* to the picture thread and back */
};

/* From ?format=, with an error if it names none. */
enum job_format job_output_read_format(struct request *request);

/* From ?view=, with an error if it is neither "upright" nor "printed". */
bool job_output_read_upright(struct request *request);

/* Replies, now or once a picture of the first label is drawn. */
void job_output_send(struct job_output *output);
void job_output_free(struct job_output *output);

/* A struct job_output as the source of a stream, in JSON or ZPL. */
enum stream_step job_output_write(void *context, struct buf *text);
void job_output_fetch(void *context);

#endif
