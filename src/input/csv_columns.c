#include "input/csv_columns.h"

#include "base/mem.h"
#include "base/text.h"
#include "input/job_fields.h"

enum {
    SPREADSHEET_DIGITS = 6 /* the significant digits that a spreadsheet leaves in 9.06141E+13 */
};

int columns_find(struct table *table, const char *name)
{
    for (size_t i = 0; i < table->header.count; i++)
        if (!strcmp(table_cell(&table->header, i), name))
            return (int)i;
    return -1;
}

/* Whether ignoring a misnamed column for this field would make a wrong label that looks right. */
static bool is_essential(const char *field)
{
    return text_word_index("gtin lot tare min_weight max_weight best_before_date sell_by_date "
                           "expiration_date",
                           field) >= 0;
}

/* Cuts the unit off a name such as shelf_life_(days). */
static void cut_unit(char *name)
{
    size_t length = strcspn(name, "([");
    if (strchr(name + length, '/'))
        return;
    while (length && name[length - 1] == '_')
        length--;
    name[length] = '\0';
    char *last = strrchr(name, '_');
    if (last && text_word_index("kg lb lbs g days months", last + 1) >= 0)
        *last = '\0';
}

static const char *find_mistaken_text(const char *name)
{
    char start[16];
    size_t length = strcspn(name, "._:");
    bool has_member =
        text_copy(start, sizeof start, name, length) && name[length] && name[length + 1];
    has_member = has_member && (name[length] != '_' || strstr(name, "desc"));
    return has_member && text_word_index("text texts txt txet tetx", start) >= 0 ? "text.NAME"
                                                                                 : NULL;
}

/* Counts the words of a column's name that are in `list`; or all its words, if `list` is NULL. */
static size_t count_words(const char *name, const char *list)
{
    size_t count = 0;
    while (*(name += strcspn(name, TEXT_LOWER))) {
        char word[16];
        size_t length = strspn(name, TEXT_LOWER);
        text_copy(word, sizeof word, name, length);
        count += !list || text_word_index(list, word) >= 0;
        name += length;
    }
    return count;
}

/* Finds the field that a name such as "case_min_wt_kg" means. Each row is a field and two lists.
 * The name needs a word from each non-empty list, and otherwise only fillers such as "case". */
static const char *find_by_words(const char *name)
{
    static const char *const rows[][3] = {
        {"tare", "tare", ""},
        {"min_weight", "min minimum", "weight wt"},
        {"max_weight", "max maximum", "weight wt"},
        {"lot", "lot batch", ""},
        {"packaging_date", "packed pack pkg packaged", "date on"},
    };
    size_t fillers = count_words(name, "case box carton net kg lb lbs g pattern format code");
    for (size_t i = 0; i < COUNT(rows); i++) {
        size_t first = count_words(name, rows[i][1]);
        size_t second = count_words(name, rows[i][2]);
        if (first && (second || !*rows[i][2]) &&
            first + second + fillers == count_words(name, NULL))
            return rows[i][0];
    }
    return find_mistaken_text(name);
}

static const char *find_meant(const char *name)
{
    /* Ordinary column names that are a letter or two from a field's name, yet are no typos. */
    static const char ordinary[] = "height min_height max_height quality temp slot plot units care "
                                   "fare print date barcode tag";
    if (text_word_index(ordinary, name) >= 0)
        return NULL;
    struct synonym meant = fields_find_meant(name);
    if (meant.field && fields_has_default(meant.field) &&
        (meant.is_typo || is_essential(meant.field) || strstr(name, "date")))
        return meant.field;
    char bare[80];
    TEXT_SET(bare, name);
    cut_unit(bare);
    meant = fields_find_meant(bare);
    return meant.field && is_essential(meant.field) ? meant.field : find_by_words(name);
}

const char *columns_find_mistaken(struct table *table, const char *name)
{
    if (count_words(name, "tare") && count_words(name, "unit uom"))
        return columns_find(table, "tare") < 0 ? NULL : "a unit behind each tare, such as 0.8 kg";
    const char *field = find_meant(name);
    if (!field || columns_find(table, field) >= 0)
        return NULL;
    bool has_shelf_life =
        columns_find(table, "expiration_date") >= 0 || columns_find(table, "sell_by_date") >= 0;
    return has_shelf_life && strstr(name, "shelf") ? NULL : field;
}

/* Unwraps ="0047" and '0047, the two forms that make a spreadsheet keep digits as text. */
static char *unwrap(char *cell, bool is_code)
{
    size_t length = strlen(cell);
    if (length >= 3 && !strncmp(cell, "=\"", 2) && cell[length - 1] == '"') {
        cell[length - 1] = '\0';
        return cell + 2;
    }
    return cell + (is_code && cell[0] == '\'' && text_is_digits(cell + 1));
}

/* Returns what follows the decimal mark if the cell starts like 12.5 or 12,5; else NULL. */
static char *find_fraction(char *cell)
{
    size_t whole = strspn(cell, TEXT_DIGITS);
    return whole && text_index(".,", cell[whole]) >= 0 ? cell + whole + 1 : NULL;
}

static bool has_exponent(char *cell)
{
    const char *rest = find_fraction(cell) ? find_fraction(cell) : cell + text_is_digit(*cell);
    const char *end = rest + strspn(rest, TEXT_DIGITS);
    if (rest == cell || (*end | 0x20) != 'e')
        return false;
    return end[1] == '+' ? text_is_digits(end + 2) : find_fraction(cell) && text_is_digits(end + 1);
}

/* Whether a GTIN or SSCC was rounded by a spreadsheet: saved as 9.06141E+13, then shown in full. */
static bool is_rounded(const char *key)
{
    return key[0] != '0' && strlen(key) >= 12 && text_is_digits(key) &&
           text_is_all(key + SPREADSHEET_DIGITS, "0");
}

const char *columns_take_cell(struct table *table, size_t column, struct errors *errors)
{
    const char *name = table_cell(&table->header, column);
    char *cell = table_cell(&table->row, column);
    /* Database exports write an empty value as NULL or \N. */
    if (!strcmp(cell, "NULL") || !strcmp(cell, "\\N"))
        return "";
    if (*cell == '#' &&
        text_word_index("#N/A #REF! #VALUE! #NAME? #DIV/0! #NUM! #NV #WERT!", cell) >= 0) {
        errors_add(errors, name, "bad_value",
                   "%s is a spreadsheet's error; mend that cell's formula", cell);
        return NULL;
    }
    if (!text_is_digit(*cell) && *cell != '=' && *cell != '\'')
        return cell;
    bool is_key = !strcmp(name, "gtin") || !strcmp(name, "sscc");
    cell = unwrap(cell, is_key || !strcmp(name, "sku") || !strcmp(name, "lot"));
    if (!text_starts_any_case(name, "text.") &&
        (has_exponent(cell) || (is_key && is_rounded(cell)))) {
        errors_add(errors, name, "inexact_number",
                   "\"%.40s\" has been rounded by a spreadsheet; format that column as text, and "
                   "enter its values again",
                   cell);
        return NULL;
    }
    char *fraction = find_fraction(cell);
    if (fraction && is_key && text_is_all(fraction, "0"))
        fraction[-1] = '\0';
    /* Files with semicolons use the comma as the decimal mark, so a weight 1,250 means 1.250. */
    bool is_weight = strstr(name, "weight") || !strcmp(name, "tare");
    if (fraction && table->delimiter == ';' && is_weight && !strchr(name, '.') &&
        !strpbrk(fraction, ".,"))
        fraction[-1] = '.';
    return cell;
}
