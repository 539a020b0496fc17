/* The ZPL that writes, locks and reads back a label's RFID tag, and checks of the tag's size. */
#ifndef LABEL_RFID_H
#define LABEL_RFID_H

#include "label/label.h"

/* Starts each read-back reply, as in "<SL3fa9:T:E2801191>": the attempt, a letter, and hex data. E
 * means the PC word and the EPC, U the next piece of user memory, and T the TID. */
#define RFID_REPLY_START "<SL"

enum {
    /* The most hex digits of tag data in one reply. Some printers' ^HV sends only 253 bytes. */
    RFID_REPLY_DIGITS = 200,
};

/* Appends the label's RFID commands. `attempt` names this sending, and the replies echo it. If it
 * is NULL, the ZPL is for the client to print: it reads nothing back and holds no password. */
void rfid_write(const struct label *label, const char *attempt, struct buf *out);

/* Returns how many bytes of the TID are read back for a label in that write mode. */
int rfid_tid_bytes(const struct printer_config *printer, enum epc_write write);

/* Whether the EPC fits the printer's tag_bits. If not, adds an error that lists smaller schemes. */
bool rfid_fits(const struct label *label, struct errors *errors);

/* Whether the plan's user memory data fits the tags in its printer; if not, adds an error. */
bool rfid_user_fits(const struct plan *plan, struct errors *errors);

#endif
