#include "input/product_search.h"

#include "base/text.h"
#include "epc/scan_or_tag_reading.h"
#include "input/gs1_fields.h"

static size_t find_column(const struct catalogue *catalogue, const char *name)
{
    for (size_t i = 0; i < catalogue->column_count; i++)
        if (!strcmp(catalogue->columns[i].name, name))
            return i;
    return 0;
}

static const char *skip_zeros(const char *digits)
{
    return digits + strspn(digits, "0");
}

void product_search_start(struct product_search *search, const struct catalogue *catalogue,
                          const char *text, struct dump_owner owner)
{
    *search = (struct product_search){
        .catalogue = catalogue,
        .gtin_column = find_column(catalogue, "gtin"),
        .description_column = find_column(catalogue, "text.description"),
    };
    struct reading reading;
    const char *item = reading_parse_owned(text, READING_ITEM, owner, &reading, "", NULL, NULL)
                           ? gs1_trade_item(&reading.epc.data)
                           : NULL;
    if (item && search->gtin_column)
        text_copy(search->gtin, sizeof search->gtin, skip_zeros(item),
                  (size_t)(item + 14 - skip_zeros(item)));
    char copy[PRODUCT_SEARCH_SIZE];
    TEXT_SET(copy, text);
    char *rest = text_lower(copy);
    /* Skip a word that a later word contains, such as "rib" in "rib ribeye": it narrows nothing. */
    for (const char *word; (word = strsep(&rest, " "));)
        if (*word && !(rest && strstr(rest, word)))
            search->length =
                (size_t)(stpcpy(search->words + search->length, word) + 1 - search->words);
}

static const char *find_cell(const char *sku, size_t column)
{
    const char *cell = sku;
    while (column--)
        cell += strlen(cell) + 1;
    return cell;
}

static bool has_gtin(const struct product_search *search, const char *sku)
{
    const char *cell = find_cell(sku, search->gtin_column);
    char gtin[AI_VALUE_SIZE];
    /* Convert a cell that is not plain digits, or has eight and so may be a UPC-E, to a GTIN. */
    if (!text_is_digits(cell) || strlen(cell) == 8)
        cell = data_input_spell_key(cell, "01", false, gtin, "", NULL) ? gtin : "";
    return !strcmp(skip_zeros(cell), search->gtin);
}

bool product_search_finds(const struct product_search *search, const struct product *product)
{
    const char *sku = catalogue_sku(search->catalogue, product);
    if (search->gtin[0] && has_gtin(search, sku))
        return true;
    const char *description = find_cell(sku, search->description_column);
    for (const char *word = search->words; word < search->words + search->length;
         word += strlen(word) + 1)
        if (!strcasestr(description, word) && !strcasestr(sku, word))
            return false;
    return true;
}
