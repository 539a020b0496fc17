/* Compares what a printer read from a tag with what it was to write. Private to src/printer. */
#ifndef PRINTER_READBACK_H
#define PRINTER_READBACK_H

#include "printer/status.h"
#include "store/ops/outcome.h"

/* The check of one tag's read-back. A printer reuses one struct for all labels, to recognise the
 * previous tag. Start with a zeroed one, and end with readback_free(). */
struct readback {
    char attempt[OUTCOME_ATTEMPT_SIZE];
    unsigned pc;
    char epc[BITS_HEX_SIZE];
    size_t tid_digits; /* how many hex digits of TID the label's ZPL asks for */
    bool epc_is_good;
    bool is_tid_empty;              /* the printer has answered that it read no TID */
    struct buf user;                /* hex of the user memory still to be read back */
    struct outcome outcome;         /* the verdict; outcome.state is 0 until there is one */
    char late_tid[LABELS_TID_SIZE]; /* a TID that arrived after the label was judged void */
    char epc_before[BITS_HEX_SIZE];
    char good_epc_before[BITS_HEX_SIZE];
    char good_tid_before[LABELS_TID_SIZE];
    char varied_chip[9]; /* first 8 TID digits of a chip model seen to have unique TIDs */
};

/* Starts on a new label, and makes a random name for this attempt, which the answers must echo. */
void readback_start(struct readback *readback, const struct bits *epc, const char *user,
                    int tid_bytes);
void readback_free(struct readback *readback);

/* Takes one read-back answer. Returns true if it makes the label verified or void, as
 * readback->outcome then says. An answer that names another attempt changes nothing. */
bool readback_add_answer(struct readback *readback, const struct printer_answer *answer);

/* Forgets the last TID. Call this if a label did not move, as the next may rightly get its tag. */
void readback_forget_tag(struct readback *readback);

#endif
