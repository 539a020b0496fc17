/* The ZPL that writes, locks and reads back a label's RFID tag, and checks of the tag's size. */
#ifndef LABEL_RFID_H
#define LABEL_RFID_H

#include "label/label.h"

/* A printer's read-back reply is this prefix, the attempt, a colon, E (the PC word and the EPC), U
 * (the next piece of user memory) or T (the TID), a colon, hex digits, and >. */
#define RFID_REPLY_START "<SL"

enum {
    RFID_REPLY_DIGITS = 200, /* some makers' ^HV gives at most 253 bytes */
};

/* Appends the label's RFID commands. attempt is the hex id of one delivery, which replies repeat.
 * With NULL the ZPL is for a client's own printer: it reads nothing back and holds no password. */
void rfid_write(const struct label *label, const char *attempt, struct buf *out);

/* Returns how many bytes of the TID are read back for a label in that write mode. */
int rfid_tid_bytes(const struct printer_config *printer, enum epc_write write);

/* Whether the label's EPC fits the tags in the plan's printer. The error says what would fit. */
bool rfid_fits(const struct label *label, struct errors *errors);

/* Whether the plan's user memory data fits the tags in its printer; if not, adds an error. */
bool rfid_user_fits(const struct plan *plan, struct errors *errors);

#endif
