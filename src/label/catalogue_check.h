/* Tries each product of a catalogue as a job at its worst, so that none fails in mid-shift. */
#ifndef LABEL_CATALOGUE_CHECK_H
#define LABEL_CATALOGUE_CHECK_H

#include "site/site.h"

/* Adds an error for what would refuse a job, and a remark to the site's catalogue for what would
 * bring a warning. No other thread may have the site yet. */
void catalogue_check_products(struct site *site, struct errors *errors);

#endif
