/* A pallet's history as EPCIS events. */
#ifndef REPORT_EPCIS_PALLET_H
#define REPORT_EPCIS_PALLET_H

#include "report/epcis_event.h"

/* Writes all of them, with all its cases; none for one that was never closed. */
void epcis_pallet_write(struct epcis_document *document, int64_t key);

#endif
