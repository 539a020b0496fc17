/* Finds the form of writing a tag that works on a printer and its stock. A void does not say why
 * it failed, so the forms are tried in turn. Labels with user memory learn apart from the others,
 * since they want the UMI bit set wherever the chip allows it.
 * Private to src/store. */
#ifndef STORE_RECORD_EPC_WRITE_MODE_H
#define STORE_RECORD_EPC_WRITE_MODE_H

#include "store/record/labels.h"

/* The form for a label that is about to be sent. */
enum epc_write epc_write_mode_choose(struct db *db, const struct printer_config *printer,
                                     const struct job *job, const struct label_record *label);

/* Whether the form may have been the cause of a label's end for that reason. */
bool epc_write_mode_may_be_cause(enum label_reason reason);

#endif
