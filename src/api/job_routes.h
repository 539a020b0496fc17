/* The routes of one job. */
#ifndef HTTP_JOBS_H
#define HTTP_JOBS_H

#include "http/request.h"
#include "store/records.h"

void jobs_submit(struct request *request);
void jobs_preview(struct request *request);
void jobs_get(struct request *request);
void jobs_cancel(struct request *request);
void jobs_resolve(struct request *request);
void jobs_reprint(struct request *request);

/* Takes over a plan whose job is filled in, prints it as a test of the printer that it names,
 * and calls finish once it has ended or the seconds have passed. */
void jobs_submit_test(struct request *request, struct plan *plan, int seconds,
                      void (*finish)(struct request *, const struct job_record *));

#endif
