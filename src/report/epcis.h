/* The cases that a filter finds, and their pallets, as an EPCIS 2.0 document. */
#ifndef REPORT_EPCIS_H
#define REPORT_EPCIS_H

#include "report/export.h"

/* A report task: writes the EPCIS document for a struct selection. */
void epcis_write(struct db *db, void *data);

#endif
