/* Judges what a printer read back from one tag. Pure. */
#ifndef PRINTER_PROOF_H
#define PRINTER_PROOF_H

#include "printer/status.h"
#include "store/queue.h"

/* It lasts from label to label, to recognise the tags before. Start with a zeroed one. */
struct proof {
    char attempt[STATUS_NAME_SIZE];
    unsigned pc;
    char epc[BITS_HEX_SIZE];
    bool epc_is_good;
    struct outcome outcome;
    char epc_before[BITS_HEX_SIZE];
    char good_epc_before[BITS_HEX_SIZE];
    char good_tid_before[RECORDS_TID_SIZE];
};

/* Begins on a label, and gives its attempt a name that no other has. */
void proof_start(struct proof *proof, const struct bits *epc);

/* Takes a read-back. True once the label is verified or void, as proof->outcome then says.
 * A read-back of any other attempt changes nothing. */
bool proof_hear(struct proof *proof, const struct reply *reply);

#endif
