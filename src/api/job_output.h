/* Writes a job as the body of an answer: JSON, ZPL or a PNG picture. Private to src/api. */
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

/* A job being written as an answer. Whoever embeds it must call job_output_free(). */
struct job_output {
    struct request *request;
    struct lookup *lookup; /* the job, borrowed; its labels are replaced page by page */
    enum job_format format;
    bool is_upright; /* rotate the PNG so that its barcode reads from left to right */
    unsigned status;
    struct buf specimen;     /* the ZPL of a preview's or picture's label, once it is drawn */
    bool has_several_labels; /* if set, ZPL leaves out void, cancelled and replaced labels */
    /* Only job_output.c uses the rest. */
    size_t next;    /* index of the next label in the lookup's page */
    size_t written; /* labels written so far, over all pages */
    struct buf png;
    struct buf skipped; /* the ZPL commands that the picture does not draw faithfully */
    bool has_drawn;     /* `drawn` holds ZPL from the thread `shaping` that is yet to be sent */
    struct buf drawn;
    enum stream_step step_after_drawn;
};

/* Returns the format that ?format= names. An unknown one adds an error to the request. */
enum job_format job_output_read_format(struct request *request);

/* Returns true for ?view=upright. Any other value but "printed" adds an error to the request. */
bool job_output_read_upright(struct request *request);

/* Replies with the job: at once, or for PNG when the picture of its first label is drawn. */
void job_output_send(struct job_output *output);
void job_output_free(struct job_output *output);

/* The callbacks of a stream_source that writes JSON or ZPL. `context` is a struct job_output. */
enum stream_step job_output_write(void *context, struct buf *text);
void job_output_fetch(void *context);

#endif
