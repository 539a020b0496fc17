/* Carries out one ZPL format (^XA to ^XZ) in the simulator, and shows each label on stdout. */
#ifndef SIM_FORMAT_H
#define SIM_FORMAT_H

#include "sim/machine.h"

/* Whether a format prints a label, rather than only changing the printer's settings. */
bool format_is_label(const char *format);

/* Applies the print mode (^MM) that a format sets, which lasts beyond that format. */
void format_set_up(struct machine *machine, const char *format);

/* Runs a format on the next tag, and queues its ^HV replies. format_free() frees the result. */
struct pass *format_encode(struct machine *machine, const char *format, enum fault_kind fault,
                           int64_t now);
void format_free(struct pass *pass);

/* Whether the printer has found the tag bad. */
bool format_is_void(const struct pass *pass);

/* Prints the label. Like a real printer, the simulator then retries a void, and reprints after a
 * fault, unless the format forbids that. */
void format_print(const struct pass *pass, int64_t now);

/* Withdraws an encoded label. The label has not moved, so the next format gets its tag. */
void format_withdraw(const struct pass *pass);

#endif
