/* Tries each product of a catalogue as a job at its worst, so that none fails in mid-shift. */
#ifndef LABEL_CATALOGUE_CHECK_H
#define LABEL_CATALOGUE_CHECK_H

#include "site/site.h"

enum {
    TAG_NEED_NO_PRINTER = -2, /* the product is only ever encoded */
    TAG_NEED_ANY_PRINTER = -1,
};

struct tag_need {
    int printer;       /* the place in the config of the one that the product names; or as above */
    uint16_t epc_bits; /* in whole words; 0 for a label with no tag */
    uint16_t user_bits;
    uint8_t lock; /* as in a struct job */
};

/* Whether the product may be sent to that printer, which must be one of the site's. */
bool tag_need_concerns(const struct tag_need *need, const struct site *site,
                       const struct printer_config *printer);

/* Adds an error for what would refuse a job, and a remark to the site's catalogue for what would
 * bring a warning. No other thread may have the site yet. */
void catalogue_check_products(struct site *site, struct errors *errors);

#endif
