/* Warnings about a job that is valid, but probably not what was meant. A sound job gets none. */
#ifndef JOB_WARNINGS_H
#define JOB_WARNINGS_H

#include "job/tag_plan.h"

/* Adds the job's warnings. Its data must be valid. today is the plant's day, as YYYYMMDD. */
void warnings_find(const struct job *job, const struct tag_plan *tag, int today,
                   struct errors *warnings);

#endif
