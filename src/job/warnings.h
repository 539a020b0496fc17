/* Finds the warnings for a job that is valid, but probably not what its sender meant. */
#ifndef JOB_WARNINGS_H
#define JOB_WARNINGS_H

#include "job/tag_plan.h"

/* Adds the job's warnings. job->data must be valid. `today` is the plant's date, as YYYYMMDD. */
void warnings_find(const struct job *job, const struct tag_plan *tag, int today,
                   struct errors *warnings);

#endif
