/* Finds products by what an operator types or scans. */
#ifndef INPUT_PRODUCT_SEARCH_H
#define INPUT_PRODUCT_SEARCH_H

#include "epc/bank_dump.h"
#include "input/catalogue.h"

enum {
    PRODUCT_SEARCH_SIZE = 256
};

struct product_search {
    const struct catalogue *catalogue;
    char words[PRODUCT_SEARCH_SIZE]; /* the search words in lower case, each ended by a NUL */
    size_t length;
    char gtin[15];      /* the GTIN, less leading zeros, if the text is a barcode or tag; else "" */
    size_t gtin_column; /* the index of the catalogue's column "gtin"; 0 if it has none */
    size_t description_column;
};

/* Prepares a search for the text. An empty text matches every product. */
void product_search_start(struct product_search *search, const struct catalogue *catalogue,
                          const char *text, struct dump_owner owner);

/* Whether the product has the searched GTIN, or every searched word in its SKU or description. */
bool product_search_finds(const struct product_search *search, const struct product *product);

#endif
