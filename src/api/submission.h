/* A new job's way from its JSON to the store, alone or as a row of a batch. */
#ifndef API_SUBMISSION_H
#define API_SUBMISSION_H

#include <cjson/cJSON.h>

#include "api/call.h"
#include "store/ops/submit.h"

/* This may run on any thread. The intake's lookup has its site and its errors.
 *
 * Reads and plans the job, and gives false if the JSON holds none at all. key is the
 * Idempotency-Key, or NULL. specimen is as for planner_check(). */
bool submission_prepare(struct intake *intake, cJSON *json, const char *key, struct buf *specimen);

/* Whether the store may know a job that is not valid now. */
bool submission_may_be_retry(const struct intake *intake);

/* Logs the first of the request's errors. job may be NULL. */
void submission_log_refusal(const struct request *request, const struct job *job);

/* Logs and counts those of a job that has just been accepted. */
void submission_report_warnings(const struct request *request, const struct job_record *job);

#endif
