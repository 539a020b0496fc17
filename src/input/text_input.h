/* The request fields that are objects of named texts. */
#ifndef INPUT_TEXT_INPUT_H
#define INPUT_TEXT_INPUT_H

#include "input/input.h"
#include "job/job.h"

/* Adds the members of a field that is there, of which there may be that many. */
void text_input_read(const struct input_field *field, int most, struct job_texts *texts,
                     struct errors *errors);

#endif
