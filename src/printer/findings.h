/* What a printer's test has found, and what to do about it. Pure. */
#ifndef PRINTER_FINDINGS_H
#define PRINTER_FINDINGS_H

#include "epc/tid.h"
#include "printer/report.h"
#include "store/records.h"

enum finding {
    FINDING_OPEN,
    FINDING_NO,
    FINDING_YES,
};

/* Its owner frees the advice. */
struct findings {
    bool is_ok; /* the printer works as it is set */
    bool has_chip;
    struct tid chip;
    enum epc_write write; /* that works, or 0 */
    enum finding read_back;
    struct printer_config settings; /* those to use; it borrows the config's texts */
    struct buf advice;
};

/* job is the test, with all its labels. */
void findings_draw(const struct job_record *job, const struct printer_config *config,
                   const struct report *report, struct findings *findings);

#endif
