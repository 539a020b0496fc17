/* Judges what a printer read back from one tag. Pure. */
#ifndef PRINTER_READBACK_H
#define PRINTER_READBACK_H

#include "printer/status.h"
#include "store/ops/outcome.h"

/* It lasts from label to label, to recognise the tags before. Start with a zeroed one, and end with
 * readback_free(). */
struct readback {
    char attempt[OUTCOME_ATTEMPT_SIZE];
    unsigned pc;
    char epc[BITS_HEX_SIZE];
    size_t tid_digits; /* that the label asks for */
    bool epc_is_good;
    bool is_tid_empty;               /* the printer has answered that it read no TID */
    struct buf user;                 /* the hex of user memory that is yet to be read back */
    struct outcome outcome;          /* its state is 0 until the verdict */
    char late_tid[RECORDS_TID_SIZE]; /* that came after a bad EPC */
    char epc_before[BITS_HEX_SIZE];
    char good_epc_before[BITS_HEX_SIZE];
    char good_tid_before[RECORDS_TID_SIZE];
    char varied_chip[9]; /* the first two words of TIDs that have differed from tag to tag */
};

/* Begins on a label, and gives its attempt a name that no other has. */
void readback_start(struct readback *readback, const struct bits *epc, const char *user,
                    int tid_bytes);
void readback_free(struct readback *readback);

/* Takes a read-back. True if it makes the label verified or void, as proof->outcome then says.
 * A read-back of any other attempt changes nothing. */
bool readback_add_answer(struct readback *readback, const struct printer_answer *answer);

/* For a label that may not have moved on, so that the next may rightly get its tag. */
void readback_forget_tag(struct readback *readback);

#endif
