/* What a job's tags carry in user memory. It is the same for all its labels. Pure. */
#ifndef JOB_USER_MEMORY_H
#define JOB_USER_MEMORY_H

#include "job/job.h"

/* Lists the job's weight, lot and main date in job->user, and for a pallet what they are of. */
bool user_memory_choose_default(struct job *job, struct errors *errors);

/* The job's elements that job->user lists. */
bool user_memory_pick(const struct job *job, struct gs1_data *picked, struct errors *errors);

/* Adds the memory's contents as hex; nothing for a job that writes none. */
bool user_memory_write(const struct job *job, struct buf *hex, struct errors *errors);

#endif
