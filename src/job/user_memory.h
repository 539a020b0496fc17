/* What a job's tags carry in user memory, which is the same for all its labels. No I/O. */
#ifndef JOB_USER_MEMORY_H
#define JOB_USER_MEMORY_H

#include "job/job.h"

/* Sets job->user to the AIs of the main date, net weight and lot, and of a pallet's 02 and 37. */
bool user_memory_choose_default(struct job *job, struct errors *errors);

/* Fills `picked` with the job's elements whose AIs job->user lists. A missing one is an error. */
bool user_memory_pick(const struct job *job, struct gs1_data *picked, struct errors *errors);

/* Adds the user memory's contents as hex; nothing for a job that writes none. */
bool user_memory_write(const struct job *job, struct buf *hex, struct errors *errors);

#endif
