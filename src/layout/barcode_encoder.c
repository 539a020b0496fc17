#include "layout/barcode_encoder.h"

#include <stdlib.h>
#include <zint.h>

#include "base/text.h"
#include "base/utf8.h"

enum {
    CACHED_ROWS = 61,
    TEXT_MAX = 80, /* the longest text for a Code 128, so that it fits BARCODE_MODULES_MAX */
    QR_LEVEL_M = 2,
    QR_FIRST_MASK = 1 << 8,
    ECI_UTF8 = 26,
};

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
    /* Code 128 packs at best two digits into one 11-module character; any other takes one. */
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

void barcode_order(struct gs1_data *data)
{
    for (size_t i = 0; i < data->count; i++)
        if (barcode_must_end(&data->items[i]))
            gs1_move(data, i, data->count - 1);
}

/* Returns a new zint_symbol. None is reused: libzint's releases differ in what state they reset. */
static struct zint_symbol *create(int symbology)
{
    struct zint_symbol *symbol = ZBarcode_Create();
    if (!symbol)
        abort(); /* out of memory */
    symbol->symbology = symbology;
    return symbol;
}

/* Encodes data into the symbol and returns it. On failure, deletes it and returns NULL. */
static struct zint_symbol *fill(struct zint_symbol *symbol, const char *data)
{
    if (!ZBarcode_Encode(symbol, (const unsigned char *)data, (int)strlen(data)))
        return symbol;
    ZBarcode_Delete(symbol);
    return NULL;
}

/* Encodes GS1 elements. libzint's checks are off: ours have run, and old releases lack new AIs. */
static struct zint_symbol *encode(int symbology, const struct gs1_element *elements, size_t count)
{
    struct zint_symbol *symbol = create(symbology);
    symbol->input_mode = GS1_MODE | GS1NOCHECK_MODE;
    if (symbology == BARCODE_DATAMATRIX)
        symbol->option_3 = DM_SQUARE;
    struct buf text = {0};
    gs1_write_bracketed(elements, count, &text);
    symbol = fill(symbol, buf_text(&text));
    buf_free(&text);
    return symbol;
}

/* take_row() and take_matrix() copy the modules and delete the symbol. They fail if it is NULL. */
static bool take_row(struct zint_symbol *symbol, struct barcode_row *row)
{
    if (!symbol)
        return false;
    row->width = symbol->width;
    memcpy(row->modules, symbol->encoded_data[0], sizeof row->modules);
    ZBarcode_Delete(symbol);
    return true;
}

static bool take_matrix(struct zint_symbol *symbol, struct barcode_matrix *matrix)
{
    if (!symbol)
        return false;
    matrix->size = symbol->width;
    for (int y = 0; y < matrix->size; y++)
        memcpy(matrix->modules[y], symbol->encoded_data[y], sizeof matrix->modules[y]);
    ZBarcode_Delete(symbol);
    return true;
}

/* A cached GS1-128. The same data is printed all day, and libzint zeroes 30 KB for each symbol. */
struct cached_row {
    char data[2 * BARCODE_CHARACTERS_MAX]; /* the cache key: each AI and value, then ASCII GS */
    struct barcode_row row;
};

/* Writes the elements' cache key into `data`, and returns the slot that the key hashes to. */
static struct cached_row *find_cache_slot(const struct gs1_element *elements, size_t count,
                                          char *data)
{
    static _Thread_local struct cached_row rows[CACHED_ROWS];
    char *end = data;
    *end = '\0';
    for (size_t i = 0; i < count; i++)
        end = stpcpy(stpcpy(stpcpy(end, elements[i].code), elements[i].value), "\035");
    unsigned hash = 0;
    for (const char *at = data; at < end; at++)
        hash = 31 * hash + (unsigned char)*at;
    return &rows[hash % CACHED_ROWS];
}

bool barcode_encode_row(const struct gs1_element *elements, size_t count, struct barcode_row *row)
{
    /* GS1's limit also keeps the input under the 128 bytes at which libzint 2.11 overflows. */
    if (barcode_characters(elements, count) > BARCODE_CHARACTERS_MAX)
        return false;
    char data[2 * BARCODE_CHARACTERS_MAX];
    struct cached_row *cached = find_cache_slot(elements, count, data);
    if (*data && !strcmp(cached->data, data)) {
        *row = cached->row;
        return true;
    }
    if (!take_row(encode(BARCODE_GS1_128, elements, count), row))
        return false;
    TEXT_SET(cached->data, data);
    cached->row = *row;
    return true;
}

bool barcode_encode_matrix(const struct gs1_data *data, struct barcode_matrix *matrix)
{
    struct gs1_data ordered;
    gs1_copy(&ordered, data);
    barcode_order(&ordered);
    return take_matrix(encode(BARCODE_DATAMATRIX, ordered.items, ordered.count), matrix);
}

bool barcode_encode_text(enum barcode_kind kind, const char *text, struct barcode_row *row)
{
    static const int symbologies[] = {
        [KIND_ITF_14] = BARCODE_ITF14,
        [KIND_EAN_13] = BARCODE_EANX,
        [KIND_UPC_A] = BARCODE_UPCA,
        [KIND_CODE_128] = BARCODE_CODE128,
    };
    return strlen(text) <= TEXT_MAX && take_row(fill(create(symbologies[kind]), text), row);
}

bool barcode_encode_qr(const char *text, bool is_draft, struct barcode_matrix *matrix)
{
    struct zint_symbol *symbol = create(BARCODE_QRCODE);
    symbol->option_1 = QR_LEVEL_M;
    symbol->option_3 = is_draft ? QR_FIRST_MASK : 0;
    symbol->eci = utf8_is_ascii(text, strlen(text)) ? 0 : ECI_UTF8;
    return take_matrix(fill(symbol, text), matrix);
}

/* From General Specifications 5.2 (EAN/UPC), 5.3 (ITF-14), 5.4 (GS1-128), 5.7 (QR) and 5.12.3. */
static const struct symbology symbologies[] = {
    {"QR Code", KIND_QR, .module = 396, .least_width = 21, .quiet_before = 4, .quiet_after = 4},
    {"ITF-14", KIND_ITF_14, .module = 495, .least_width = 135, .quiet_before = 10,
     .quiet_after = 10, .bearer = 2, .digits = 14},
    {"EAN-13", KIND_EAN_13, .module = 330, .least_width = 95, .quiet_before = 11, .quiet_after = 7,
     .digits = 13, .groups = {{1, -9, -1}, {6, 3, 45}, {6, 50, 92}}},
    {"UPC-A", KIND_UPC_A, .module = 330, .least_width = 95, .quiet_before = 9, .quiet_after = 9,
     .digits = 12, .groups = {{1, -9, -1}, {5, 10, 45}, {5, 50, 85}, {1, 96, 104}}},
    {"Code 128", KIND_CODE_128, .module = 330, .least_width = 46, .quiet_before = 10,
     .quiet_after = 10},
    {"GS1-128", KIND_GS1_128, .module = 495, .least_width = 68, .quiet_before = 10,
     .quiet_after = 10},
};

const struct symbology *symbology_find(const char *name)
{
    int place = text_word_index(SYMBOLOGY_NAMES, name);
    if (place < 0)
        place = text_word_index("qrcode itf14 ean13 upca code128 gs1128", name);
    return place < 0 ? NULL : &symbologies[place];
}
