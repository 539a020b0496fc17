/* The log lines, and the counts of warnings, for jobs that are submitted over HTTP. */
#ifndef API_JOB_LOG_H
#define API_JOB_LOG_H

#include "api/call.h"

/* Logs the first of the request's errors. job may be NULL. */
void job_log_refusal(const struct request *request, const struct job *job);

/* Logs and counts those of a job that has just been accepted. */
void job_log_warnings(const struct request *request, const struct job_record *job);

#endif
