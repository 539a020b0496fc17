/* The cases that a filter finds, and their pallets, as an EPCIS 2.0 document. */
#ifndef REPORT_EPCIS_H
#define REPORT_EPCIS_H

#include "report/export.h"
#include "store/db/work.h"

DECLARE_TASK(epcis_write, struct selection);

#endif
