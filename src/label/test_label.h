/* The label that tests a printer. It is a real job, so its tag too is unique and on record. */
#ifndef LABEL_TEST_LABEL_H
#define LABEL_TEST_LABEL_H

#include "site/site.h"

/* A test label that cannot start within these seconds is not printed later, when nobody expects it.
 */
enum {
    TEST_LABEL_EXPIRES_IN = 10
};

/* The EPC of the default scheme, sgtin-198, in whole words. The test writes that where it fits. */
enum {
    TEST_LABEL_DEFAULT_BITS = 208
};

/* The caller frees the job. With may_lock, its tag is locked by the printer's access_password, if
 * there is one. */
struct job *test_label_job(const struct site *site, const struct printer_config *printer,
                           bool may_lock);

/* The time within which that job has ended, unless the printer reports a fault. */
int test_label_seconds(const struct printer_config *printer);

#endif
