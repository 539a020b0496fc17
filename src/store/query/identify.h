/* Finds the label that a tag, a barcode or a printed serial belongs to. For a report. */
#ifndef STORE_QUERY_IDENTIFY_H
#define STORE_QUERY_IDENTIFY_H

#include "store/db/work.h"
#include "store/query/cases.h"

/* The case that the text names; else the last label that it names. False, with an error, if it is
 * unreadable, foreign, or the same on several cases. */
bool identify_label(struct db *db, const char *text, struct label_key *key, struct errors *errors);

/* Whether a job has had the identity of that EPC, even one that has been pruned. */
bool identify_is_issued(struct db *db, const struct epc *epc);

/* A task on a struct buf of claims, each with a NUL: keeps only those that a job has had. */
DECLARE_TASK(identify_keep_issued, struct buf);

/* "void" or "replaced" if that is why a label must not be on a case; else NULL. */
const char *identify_fate(struct db *db, const struct case_record *record);

/* The same for a tag that has been read, whether it is ours or not. */
const char *identify_spent_tag(struct db *db, const struct epc *epc);

#endif
