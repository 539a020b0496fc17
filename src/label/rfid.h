/* The ZPL that writes a label's tag and asks for it back. */
#ifndef LABEL_RFID_H
#define LABEL_RFID_H

#include "label/label.h"

/* The printer's answers are this, the attempt, a colon, E (the PC word and the EPC), U (the next
 * piece of user memory) or T (the TID), a colon, hex digits, and >. */
#define RFID_REPLY_START "<SL"

enum {
    RFID_REPLY_DIGITS = 200, /* some makers' ^HV gives at most 253 bytes */
};

/* attempt names one delivery, in hex digits. With NULL the block is for a caller's own printer:
 * it asks for nothing back and holds no password. */
void rfid_write(const struct label *label, const char *attempt, struct buf *out);

/* How much of the TID a label with that write asks back. */
int rfid_tid_bytes(const struct printer_config *printer, enum epc_write write);

/* Whether the label's EPC fits the tags in the plan's printer. The error says what would fit. */
bool rfid_fits(const struct label *label, struct errors *errors);

/* The same for what the plan has for user memory. */
bool rfid_user_fits(const struct plan *plan, struct errors *errors);

#endif
