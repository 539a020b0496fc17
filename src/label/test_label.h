/* The label that tests a printer. It is a real job, so its tag too is unique and on record. */
#ifndef LABEL_TEST_LABEL_H
#define LABEL_TEST_LABEL_H

#include "site/site.h"

enum {
    /* Seconds until a waiting test label expires, so that it never prints unexpectedly. */
    TEST_LABEL_EXPIRES_IN = 10,
    /* An sgtin-198's size, rounded up to words. With smaller tags a test label uses sgtin-96. */
    TEST_LABEL_DEFAULT_BITS = 208
};

/* Returns the job for a test label, which the caller frees. With may_lock, the job locks its tag
 * with the printer's access_password, if there is one. */
struct job *test_label_job(const struct site *site, const struct printer_config *printer,
                           bool may_lock);

/* Returns the most seconds that a test job can take, unless the printer reports a fault. */
int test_label_seconds(const struct printer_config *printer);

#endif
