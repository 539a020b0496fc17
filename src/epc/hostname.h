/* Checking and coding the Digital Link host name that the ++ schemes carry (TDS 14.5.16). */
#ifndef EPC_HOSTNAME_H
#define EPC_HOSTNAME_H

#include "epc/bits.h"
#include "gs1/digital_link.h"

bool hostname_check(const char *host, const char *field, struct errors *errors);

/* Appends a host name in its shortest coding. The name must have passed hostname_check(). */
void hostname_put(struct bits *bits, const char *host);

bool hostname_get(struct bit_reader *reader, char host[LINK_HOST_SIZE]);

#endif
