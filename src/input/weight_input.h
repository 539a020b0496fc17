/* Works out a job's net weight from what the scale shows, and holds it to its limits. */
#ifndef INPUT_WEIGHT_INPUT_H
#define INPUT_WEIGHT_INPUT_H

#include "input/draft.h"

/* Puts the net weight in its field, which then has the name "weight". */
void weight_input_work_out(struct draft *draft);

/* For when the job has its data, wherever the net weight came from. */
void weight_input_check_limits(const struct draft *draft);

#endif
