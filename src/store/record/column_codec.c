#include "store/record/column_codec.h"

#include "base/mem.h"

/* Packs each barcode symbol into three bytes: 1 bit for is_matrix, 5 for the index of its first GS1
 * element, 5 for the count of its elements, and 13 for its module width in micrometres. */
struct packed_symbols codec_put_symbols(const struct symbol_list *list)
{
    struct packed_symbols packed = {0};
    for (const struct symbol_summary *symbol = list->items; symbol < list->items + list->count;
         symbol++) {
        int bits = symbol->is_matrix << 23 | symbol->first << 18 | symbol->count << 13 |
                   symbol->micrometres;
        for (int shift = 16; shift >= 0; shift -= 8)
            packed.bytes[packed.length++] = (uint8_t)(bits >> shift);
    }
    return packed;
}

void codec_get_symbols(const uint8_t *bytes, size_t length, struct symbol_list *list)
{
    list->count = 0;
    for (size_t at = 0; at + 3 <= length && list->count < COUNT(list->items); at += 3) {
        int bits = bytes[at] << 16 | bytes[at + 1] << 8 | bytes[at + 2];
        list->items[list->count++] = (struct symbol_summary){
            .is_matrix = bits >> 23,
            .first = bits >> 18 & 31,
            .count = bits >> 13 & 31,
            .micrometres = bits & 0x1FFF,
        };
    }
}

static void put_warning(const struct error *warning, struct buf *packed)
{
    const char *texts[] = {warning->field, warning->code, warning->message};
    for (size_t i = 0; i < COUNT(texts); i++)
        buf_add(packed, texts[i], strlen(texts[i]) + 1);
}

void codec_put_warnings(const struct errors *warnings, struct buf *packed)
{
    for (size_t i = 0; i < warnings->count; i++)
        put_warning(&warnings->items[i], packed);
}

bool codec_has_warning(const struct buf *packed, const char *code)
{
    for (struct packed_warning warning = {0}; codec_next_warning(packed, &warning);)
        if (!strcmp(warning.code, code))
            return true;
    return false;
}

void codec_add_warnings(const struct errors *warnings, struct buf *packed)
{
    struct buf added = {0};
    for (size_t i = 0; i < warnings->count; i++)
        if (!codec_has_warning(packed, warnings->items[i].code))
            put_warning(&warnings->items[i], &added);
    buf_add(packed, buf_text(&added), added.length);
    buf_free(&added);
}

bool codec_next_warning(const struct buf *packed, struct packed_warning *warning)
{
    const char *start = buf_text(packed);
    size_t at = warning->message ? (size_t)(strchr(warning->message, '\0') + 1 - start) : 0;
    const char **texts[] = {&warning->field, &warning->code, &warning->message};
    for (size_t i = 0; i < COUNT(texts); i++) {
        if (at >= packed->length)
            return false;
        *texts[i] = start + at;
        at += strlen(start + at) + 1;
    }
    return true;
}
