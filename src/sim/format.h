/* Carries out one ZPL format on fresh tags, and reports each label on stdout. */
#ifndef SIM_FORMAT_H
#define SIM_FORMAT_H

#include "sim/machine.h"

/* False for a format that only sets the printer up. */
bool format_is_label(const char *format);

/* Like a real printer, it retries a void and reprints after a fault unless the format forbids it.
 */
void format_print(struct machine *machine, const char *format, enum fault_kind fault, int64_t now);

#endif
