/* Codes an AI's value as bits, by table F of TDS 15.3. The + schemes use this for their key, and
 * for the further elements ("+AIDC data") after it. Private to src/epc. */
#ifndef EPC_AIDC_DATA_H
#define EPC_AIDC_DATA_H

#include "epc/bits.h"
#include "gs1/ai.h"

/* These measure, write and read text in URN Code 40 (TDS 14.5.6.5), with no length field before it.
 * aidc_code_40_bits() returns SIZE_MAX if the text has a character that the code lacks. */
size_t aidc_code_40_bits(const char *text);
void aidc_put_code_40(struct bits *bits, const char *text);
bool aidc_get_code_40(struct bit_reader *reader, char *text, size_t length);

/* Encodes an AI's validated value. Fails if TDS table F lacks the AI or the value is too long. */
bool aidc_put(struct bits *bits, const char *code, const char *value, const char *field,
              struct errors *errors);

/* Reads an AI's value. Only its coding is checked; the caller validates it as GS1 data. */
bool aidc_get(struct bit_reader *reader, const char *code, char value[AI_VALUE_SIZE]);

/* These write and read the header of a +AIDC element: its AI, in 4 bits per digit. */
void aidc_put_code(struct bits *bits, const char *code);
bool aidc_get_code(struct bit_reader *reader, char code[AI_CODE_SIZE]);

#endif
