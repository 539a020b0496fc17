/* Plans a trial job for each product of the catalogue, to find bad products before production. */
#ifndef LABEL_CATALOGUE_CHECK_H
#define LABEL_CATALOGUE_CHECK_H

#include "site/site.h"

enum {
    TAG_NEED_NO_PRINTER = -2, /* the product's labels go back to the client, not to a printer */
    TAG_NEED_ANY_PRINTER = -1,
};

struct tag_need {
    int printer;       /* the index in the config of the product's printer, or a TAG_NEED_ value */
    uint16_t epc_bits; /* rounded up to whole 16-bit words; 0 for a label with no tag */
    uint16_t user_bits;
    uint8_t lock; /* the LOCK_ value of the product's jobs */
};

/* Whether the product with this `need` may print on `printer`, one of site->config.printers. */
bool tag_need_concerns(const struct tag_need *need, const struct site *site,
                       const struct printer_config *printer);

/* Adds an error for each product whose jobs would be refused, and a remark to the catalogue for
 * each whose jobs would get a warning. Fills site->tag_needs. No other thread may have the site. */
void catalogue_check_products(struct site *site, struct errors *errors);

#endif
