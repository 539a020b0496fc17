/* The attribute serial: a date, a weight, a lot and a Sequence packed into AI 21 of an SGTIN-198,
 * as section 6 of the GS1 US guideline on attribute data in EPC/RFID (release 1.0) defines it. */
#ifndef EPC_ATTRIBUTE_SERIAL_H
#define EPC_ATTRIBUTE_SERIAL_H

#include "gs1/data.h"

enum {
    ATTRIBUTE_SERIAL_MAX = 20,
    ATTRIBUTE_SERIAL_SIZE = ATTRIBUTE_SERIAL_MAX + 1,
    ATTRIBUTE_SEQUENCE_MIN = 4,
};

/* Values as GS1 writes them, already valid as GS1 data. "" is absent. */
struct attributes {
    char date_ai[3];
    char date[7];
    char weight_ai[5];
    char weight[7];
    char lot[21];
    char sequence[31];
};

/* Takes the element if it is a date, a net weight or a lot. False if it is none of those, if that
 * place is taken, or if the guideline cannot code its value. */
bool attribute_set(struct attributes *attributes, const struct gs1_element *element,
                   struct errors *errors);

/* Whether the text has a Sequence's characters and its flag at the end (6.3.3). */
bool attribute_check_sequence(const char *sequence, const char *field, struct errors *errors);

/* False, with the arithmetic, if it takes more than 20 characters. */
bool attribute_encode(const struct attributes *attributes, char serial[ATTRIBUTE_SERIAL_SIZE],
                      const char *field, struct errors *errors);

/* False for a serial that does not follow the guideline, which is then a plain serial. */
bool attribute_decode(const char *serial, struct attributes *attributes);

/* Appends the attributes as elements, the Sequence as AI 90. */
void attribute_to_data(const struct attributes *attributes, struct gs1_data *data);

#endif
