/* The value of an AI in bits, as table F of TDS 15.3 codes it. The + schemes use this for their
 * key as well as for the +AIDC data after it. */
#ifndef EPC_AIDC_DATA_H
#define EPC_AIDC_DATA_H

#include "epc/bits.h"
#include "gs1/ai.h"

/* Appends a valid value. False if table F has no room for this AI or this length. */
bool aidc_put(struct bits *bits, const char *code, const char *value, const char *field,
              struct errors *errors);

/* The value is well formed as bits; the caller checks it as GS1 data. */
bool aidc_get(struct bit_reader *reader, const char *code, char value[AI_VALUE_SIZE]);

/* The data header, which is the AI in 4 bits to a digit. */
void aidc_put_code(struct bits *bits, const char *code);
bool aidc_get_code(struct bit_reader *reader, char code[AI_CODE_SIZE]);

#endif
