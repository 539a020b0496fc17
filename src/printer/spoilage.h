/* Which labels a fault may have spoiled after they have ended. A printer may stop counting a label
 * as soon as it begins to print it, so each stays in doubt for a while. Pure. */
#ifndef PRINTER_SPOILAGE_H
#define PRINTER_SPOILAGE_H

#include "store/ops/outcome.h"

/* Start with a zeroed one. */
struct spoilage {
    struct label_list suspects; /* that may still be printing */
    int64_t until;
    struct label_list spoiled; /* until the store has been told */
};

/* For a label that has ended, and may have come out. */
void spoilage_suspect(struct spoilage *spoilage, struct label_key label, int64_t now);

/* For when the printer has got on to a later label, and so has finished the earlier ones. */
void spoilage_clear(struct spoilage *spoilage);

/* Takes the printer's conditions, as it gave them at that time. */
void spoilage_observe(struct spoilage *spoilage, unsigned conditions, int64_t time);

/* Appends the labels of one list to another, and empties the first. */
void spoilage_move(struct label_list *from, struct label_list *to);

#endif
