/* A job as the answer to a request: JSON, ZPL or a picture. */
#ifndef HTTP_ANSWER_H
#define HTTP_ANSWER_H

#include "http/request.h"
#include "store/records.h"

enum answer_format {
    ANSWER_JSON,
    ANSWER_ZPL,
    ANSWER_PNG
};

/* From ?format=, with a fault if it names none. */
enum answer_format answer_read_format(struct request *request);

/* Replies, and takes over the record, which is left empty. A long answer is written as the client
 * reads it, and a picture, of the first label, on the painter's thread. zpl, unless it is NULL or
 * empty, is the ZPL of the record's only label, and is taken over too. */
void answer_job(struct request *request, unsigned status, enum answer_format format,
                struct job_record *job, struct buf *zpl);

#endif
