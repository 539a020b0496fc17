/* Works out a job's dates from shelf lives, and its lot from a pattern. */
#ifndef INPUT_DATE_INPUT_H
#define INPUT_DATE_INPUT_H

#include "input/draft.h"

/* Whether any date or the lot is still to be worked out. */
bool date_input_is_open(const struct draft *draft);

/* Puts the results in their places; one that fails is left absent. The job must have its meta. */
void date_input_work_out(struct draft *draft);

/* Tells of shelf lives in the error of each value that is no date at all. */
void date_input_advise(const struct draft *draft);

#endif
