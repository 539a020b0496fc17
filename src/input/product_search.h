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
    char words[PRODUCT_SEARCH_SIZE]; /* each with a NUL */
    size_t length;
    char gtin[15]; /* that the text gives as a barcode or a tag, without leading zeros; or "" */
    size_t gtin_column; /* 0 where there is none */
    size_t description_column;
};

/* The text "" finds all. */
void product_search_start(struct product_search *search, const struct catalogue *catalogue,
                          const char *text, struct dump_owner owner);

/* Whether it has that GTIN, or each word in its SKU or description, in any case of A to Z. */
bool product_search_finds(const struct product_search *search, const struct product *product);

#endif
