/* The label that tests a printer. It is a real job, so its tag too is unique and on record. */
#ifndef LABEL_TEST_LABEL_H
#define LABEL_TEST_LABEL_H

#include "label/site.h"

/* A test label that cannot start within these seconds is not printed later, when nobody expects it.
 */
enum {
    TEST_LABEL_EXPIRES_IN = 10
};

/* The caller frees the job. */
struct job *test_label_job(const struct site *site, const struct printer_config *printer);

/* The time within which that job has ended, unless the printer reports a fault. */
int test_label_seconds(const struct printer_config *printer);

#endif
