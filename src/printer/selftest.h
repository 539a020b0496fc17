/* What a printer's test has found, and what to do about it. Pure. */
#ifndef PRINTER_SELFTEST_H
#define PRINTER_SELFTEST_H

#include "printer/snapshot.h"
#include "printer/tag_stock.h"
#include "store/record/labels.h"

enum finding {
    FINDING_OPEN,
    FINDING_NO,
    FINDING_YES,
};

/* Its owner frees the advice. */
struct selftest {
    bool is_ok; /* the printer works as it is set */
    bool has_chip;
    struct stock stock;
    enum epc_write write; /* that works, or 0 */
    enum finding read_back;
    struct printer_config settings; /* those to use; it borrows the config's texts */
    struct buf advice;
};

/* job is the test, with all its labels. config is one of the site's printers, and the site must
 * outlive the findings. */
void selftest_evaluate(const struct job_record *job, const struct label_page *labels,
                       const struct site *site, const struct printer_config *config,
                       const struct snapshot *snapshot, struct selftest *selftest);

#endif
