/* Carries out one ZPL format and reports each label on stdout. */
#ifndef SIM_FORMAT_H
#define SIM_FORMAT_H

#include "sim/machine.h"

/* False for a format that only sets the printer up. */
bool format_is_label(const char *format);

/* Takes over what the format sets for good. */
void format_set_up(struct machine *machine, const char *format);

/* Writes and reads the next tag, and answers. The caller frees the result. */
struct pass *format_encode(struct machine *machine, const char *format, enum fault_kind fault,
                           int64_t now);
void format_free(struct pass *pass);

/* Whether the printer has found the tag bad. */
bool format_is_void(const struct pass *pass);

/* Puts the label out. Like a real printer, it then retries a void, and reprints after a fault,
 * unless the format forbids that. */
void format_print(const struct pass *pass, int64_t now);

/* Drops the format. Its label has not moved, so the next format gets the same tag. */
void format_withdraw(const struct pass *pass);

#endif
