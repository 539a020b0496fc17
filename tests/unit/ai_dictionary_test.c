/* Compares the AI table with GS1's Barcode Syntax Dictionary. Each row of the table is written in
 * the dictionary's notation, and must then equal the dictionary's entry. */
#include <stdlib.h>

#include "unit.h"

/* Where the table departs from the dictionary on purpose. */
static const struct {
    const char *entries; /* the first AI of each */
    const char *theirs;
    const char *ours;
} differences[] = {
    /* GSCN 16-410 requires a digit before the implied decimal point, and GS1 has no linter for it.
     */
    {"3900 3910 3920 3930", "N..15", "N..15,decimals"},
    /* The manual says that these are checked for format only. Package types are a long UN/ECE list
     * that changes, and North American coupons are not printed on cases or pallets. */
    {"7041", ",packagetype", ""},
    {"8110", ",couponcode", ""},
    {"8112", ",couponposoffer", ""},
    /* The dictionary gives the coupons no title, and an error message needs one. */
    {"8110 8112", " # ", " # COUPON"},
    /* The table holds a key's alternative qualifiers as one list. link_write() never mixes the
     * alternatives; link_parse() accepts a path that does, since its meaning is clear. */
    {"01 414", "|", ","},
};

/* The dictionary's linters that a rule stands for. */
static const char *linters_of(const struct ai_part *part)
{
    static const char *const names[] = {
        [RULE_NONE] = "",
        [RULE_PREFIX] = ",gcppos1",
        [RULE_PAIR] = ",csumalpha,gcppos1",
        [RULE_PAIR_ALPHA] = ",csumalpha,gcppos1,hasnondigit",
        [RULE_DATE_OR_MONTH] = ",yymmd0",
        [RULE_COUNTRY] = ",iso3166",
        [RULE_COUNTRY_OR_999] = ",iso3166999",
        [RULE_COUNTRY_LETTERS] = ",iso3166alpha2",
        [RULE_CURRENCY] = ",iso4217",
        [RULE_DECIMALS] = ",decimals",
        [RULE_PERCENT_ENCODED] = ",pcenc",
        [RULE_LATITUDE] = ",latitude",
        [RULE_LONGITUDE] = ",longitude",
        [RULE_YES_NO] = ",yesno",
        [RULE_HYPHEN] = ",hyphen",
        [RULE_IMPORTER] = ",importeridx",
        [RULE_MEDIA_TYPE] = ",mediatype",
        [RULE_SEX] = ",iso5218",
        [RULE_BIRTH_ORDER] = ",posinseqslash",
        [RULE_ZERO] = ",zero",
        [RULE_NOT_ZERO] = ",nonzero",
        [RULE_NO_LEADING_ZERO] = ",nozeroprefix",
        [RULE_WINDING] = ",winding",
        [RULE_PIECE_OF_TOTAL] = ",pieceoftotal",
        [RULE_IBAN] = ",iban",
    };
    switch (part->rule) {
    case RULE_KEY:
        return ",csum";
    case RULE_DATE:
        return part->max == 8 ? ",yyyymmdd" : ",yymmdd";
    case RULE_HOUR:
        return part->max == 4 ? ",hhmi" : ",hh";
    case RULE_SIXTY:
        return part[-1].rule == RULE_HOUR ? ",mi" : ",ss";
    default:
        return names[part->rule];
    }
}

static void write_component(const struct ai_part *part, struct buf *out)
{
    buf_printf(out, " %s%c", part->optional ? "[" : "", part->set);
    if (part->min != part->max && part->min != 1)
        buf_printf(out, "%d", part->min);
    buf_printf(out, "%s%d%s%s", part->min == part->max ? "" : "..", part->max,
               part->optional ? "]" : "", linters_of(part));
}

static void write_list(const char *name, const char *list, struct buf *out)
{
    if (list)
        buf_add_text(out, name);
    for (; list && *list; list++)
        buf_add_char(out, (char)(*list == ' ' ? ',' : *list));
}

static void write_row(const struct ai *ai, struct buf *out)
{
    buf_add_text(out, ai->first);
    if (strcmp(ai->first, ai->last) != 0)
        buf_printf(out, "-%s", ai->last);
    if (ai->flags & (AI_PREDEFINED | AI_QUERY))
        buf_printf(out, " %s%s", ai->flags & AI_PREDEFINED ? "*" : "",
                   ai->flags & AI_QUERY ? "?" : "");
    for (size_t i = 0; i < AI_PARTS_MAX && ai->parts[i].set; i++)
        write_component(&ai->parts[i], out);
    write_list(" req=", ai->needs, out);
    write_list(" ex=", ai->excludes, out);
    buf_add_text(out, ai->flags & AI_KEY ? " dlpkey" : "");
    write_list("=", ai->qualifiers, out);
    buf_printf(out, " # %s", ai->title);
}

static bool replace(struct buf *text, const char *old, const char *new)
{
    const char *found = strstr(text->data, old);
    if (!found)
        return false;
    struct buf changed = {0};
    buf_printf(&changed, "%.*s%s%s", (int)(found - text->data), text->data, new,
               found + strlen(old));
    buf_free(text);
    *text = changed;
    return true;
}

/* Writes a line of the dictionary with single spaces, and its attributes in write_row()'s order. */
static void normalise_entry(char *line, struct buf *out)
{
    char *title = line;
    char *words = strsep(&title, "#");
    struct buf groups[4] = {0};
    for (const char *word; (word = strsep(&words, " \n"));) {
        int group = text_starts_any_case(word, "req=")     ? 1
                    : text_starts_any_case(word, "ex=")    ? 2
                    : text_starts_any_case(word, "dlpkey") ? 3
                                                           : 0;
        if (*word)
            buf_add_item(&groups[group], " ", word);
    }
    for (size_t i = 0; i < COUNT(groups); i++) {
        if (groups[i].length)
            buf_add_item(out, " ", groups[i].data);
        buf_free(&groups[i]);
    }
    buf_printf(out, " # %s", title ? text_trim(title) : "");
    /* These linters ask for four digits at the company prefix's place. A key that has a check digit
     * is all digits, so it needs no such rule. */
    replace(out, "csum,gcppos1", "csum");
    replace(out, "csum,gcppos2", "csum");
}

static void apply_differences(const char *code, struct buf *entry)
{
    for (size_t i = 0; i < COUNT(differences); i++)
        if (text_word_index(differences[i].entries, code) >= 0)
            ck_assert_msg(replace(entry, differences[i].theirs, differences[i].ours),
                          "(%s) no longer has \"%s\"", code, differences[i].theirs);
}

/* Both lists are sorted, so walking them in step finds an AI that either one lacks. */
START_TEST(agrees_with_the_syntax_dictionary)
{
    FILE *file = unit_open_spec("gs1-syntax-dictionary.txt");
    if (!file)
        return;
    size_t row = 0;
    for (char line[512]; fgets(line, sizeof line, file);) {
        if (!text_is_digit(line[0]))
            continue;
        ck_assert_msg(row < ai_table_count, "the table lacks %s", line);
        struct buf theirs = {0};
        struct buf ours = {0};
        normalise_entry(line, &theirs);
        apply_differences(ai_table[row].first, &theirs);
        write_row(&ai_table[row++], &ours);
        ck_assert_str_eq(ours.data, theirs.data);
        buf_free(&theirs);
        buf_free(&ours);
    }
    fclose(file);
    ck_assert_uint_eq(row, ai_table_count);
}
END_TEST

void ai_dictionary_tests(TCase *tests)
{
    tcase_add_test(tests, agrees_with_the_syntax_dictionary);
}
