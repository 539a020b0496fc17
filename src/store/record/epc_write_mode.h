/* Learns which mode of writing an EPC (enum epc_write) works on a printer and its tags. A void does
 * not say why it failed, so the modes are tried in turn. Labels with user memory learn their mode
 * separately, since they need the UMI bit set wherever the chip allows it. Private to src/store. */
#ifndef STORE_RECORD_EPC_WRITE_MODE_H
#define STORE_RECORD_EPC_WRITE_MODE_H

#include "store/record/labels.h"

/* Returns the write mode for a label that is about to be sent. */
enum epc_write epc_write_mode_choose(struct db *db, const struct printer_config *printer,
                                     const struct job *job, const struct label_record *label);

/* Whether a wrong write mode could have made a label fail for that reason. */
bool epc_write_mode_may_be_cause(enum label_reason reason);

#endif
