#include "layout/barcode.h"

#include <zint.h>

#include "base/text.h"

size_t barcode_characters(const struct gs1_element *elements, size_t count)
{
    size_t characters = 0;
    for (size_t i = 0; i < count; i++) {
        characters += strlen(elements[i].code) + strlen(elements[i].value);
        characters += i + 1 < count && !(elements[i].ai->flags & AI_PREDEFINED);
    }
    return characters;
}

int barcode_least_width(const struct gs1_element *elements, size_t count)
{
    /* A digit is at best half a symbol character; anything else is a whole one. */
    size_t halves = 0;
    for (size_t i = 0; i < count; i++) {
        halves += strlen(elements[i].code);
        for (const char *at = elements[i].value; *at; at++)
            halves += text_is_digit(*at) ? 1 : 2;
    }
    /* Start, FNC1, check and stop take 46 modules. */
    return 46 + 11 * (int)((halves + 1) / 2);
}

bool barcode_must_end(const struct gs1_element *element)
{
    return !strcmp(element->code, "235");
}

/* A symbol is made for each use, because releases differ in what they keep from the last one.
 * libzint's own GS1 checks are off: ours have run, and an older release lacks newer AIs.
 * The caller deletes the result, which is NULL on failure. */
static struct zint_symbol *encode(int symbology, const struct gs1_element *elements, size_t count)
{
    struct zint_symbol *symbol = ZBarcode_Create();
    if (!symbol)
        return NULL;
    symbol->symbology = symbology;
    symbol->input_mode = GS1_MODE | GS1NOCHECK_MODE;
    if (symbology == BARCODE_DATAMATRIX)
        symbol->option_3 = DM_SQUARE;
    struct buf text = {0};
    gs1_write_bracketed(elements, count, &text);
    int status = ZBarcode_Encode(symbol, (const unsigned char *)buf_text(&text), (int)text.length);
    buf_free(&text);
    if (!status)
        return symbol;
    ZBarcode_Delete(symbol);
    return NULL;
}

bool barcode_encode_row(const struct gs1_element *elements, size_t count, struct barcode_row *row)
{
    /* This also keeps the input under the 128 bytes at which libzint 2.11 overflows. */
    if (barcode_characters(elements, count) > BARCODE_CHARACTERS_MAX)
        return false;
    struct zint_symbol *symbol = encode(BARCODE_GS1_128, elements, count);
    if (!symbol)
        return false;
    row->width = symbol->width;
    memcpy(row->modules, symbol->encoded_data[0], sizeof row->modules);
    ZBarcode_Delete(symbol);
    return true;
}

bool barcode_encode_matrix(const struct gs1_data *data, struct barcode_matrix *matrix)
{
    struct gs1_data ordered;
    gs1_copy(&ordered, data);
    for (size_t i = 0; i < ordered.count; i++)
        if (barcode_must_end(&ordered.items[i]))
            gs1_move(&ordered, i, ordered.count - 1);
    struct zint_symbol *symbol = encode(BARCODE_DATAMATRIX, ordered.items, ordered.count);
    if (!symbol)
        return false;
    matrix->size = symbol->width;
    for (int y = 0; y < matrix->size; y++)
        memcpy(matrix->modules[y], symbol->encoded_data[y], sizeof matrix->modules[y]);
    ZBarcode_Delete(symbol);
    return true;
}
