#include "layout/placeholder.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"
#include "layout/box.h"

static bool read_number(struct words *words, int min, int max)
{
    int64_t number;
    if (!text_to_integer(words_next(words), min, max, &number))
        return WORDS_REFUSE(words, "a number from %d to %d must follow", min, max);
    words->part->number = (int)number;
    return true;
}

static bool read_alternatives(struct words *words, const char *name)
{
    while (words_add_value(words, name)) {
        const char *next = words_next(words);
        if (strcmp(next, "or") != 0)
            return !*next || WORDS_REFUSE(words, "write {{if VALUE}} or {{if VALUE or VALUE}}");
        name = words_next(words);
    }
    return false;
}

static bool parse_if(struct words *words)
{
    const char *name = words_next(words);
    if (strcmp(name, "symbols") != 0)
        return read_alternatives(words, name);
    if (strcmp(words_next(words), ">") != 0)
        return WORDS_REFUSE(words, "write {{if symbols > N}}");
    return read_number(words, 0, FIT_SYMBOLS_MAX);
}

static bool parse_dpi(struct words *words)
{
    return read_number(words, 203, 600);
}

static bool parse_date_format(struct words *words)
{
    const char *word = words_next(words);
    const char *format = word + (*word == '"');
    part_add_piece(words->part)->literal = mem_copy_string(format);
    return (strlen(format) < PHRASE_FORMAT_SIZE && phrase_is_date_format(format)) ||
           WORDS_REFUSE(words,
                        "\"%.40s\" is no date format; make one of YYYY or YY, MM or MMM, DD and "
                        "separators, as in {{date_format \"DD.MM.YYYY\"}}",
                        format);
}

/* Takes "(420)" off the start of a literal, as the piece's AI. */
static bool take_code(struct words *words, struct piece *piece)
{
    char *text = piece->literal;
    size_t length = text[0] == '(' ? strspn(text + 1, TEXT_DIGITS) : 0;
    if (!length || text[1 + length] != ')' ||
        !text_copy(piece->code, sizeof piece->code, text + 1, length) || !ai_find(piece->code))
        return WORDS_REFUSE(words, "\"%.40s\" does not start with an AI, such as \"(420)\"", text);
    memmove(text, text + length + 2, strlen(text + length + 2) + 1);
    bool is_on_record = text_word_index("00 01 02 10 21", piece->code) >= 0 ||
                        ai_date_rank(piece->code) >= 0 || ai_is_net_weight(piece->code);
    return !is_on_record ||
           WORDS_REFUSE(words, "(%s) must be the job's own, so that a recall finds it; write ai.%s",
                        piece->code, piece->code);
}

/* Leaves one piece for each element. */
static bool read_elements(struct words *words)
{
    struct part *part = words->part;
    for (size_t i = 0; i < part->piece_count; i++) {
        struct piece *piece = &part->pieces[i];
        if (piece->literal && !take_code(words, piece))
            return false;
        bool has_value = i + 1 < part->piece_count && !piece[1].literal;
        if (piece->literal &&
            (!*piece->literal || (has_value && !value_is_element(&piece[1].value)))) {
            if (!has_value || !TEXT_SET(piece[1].lead, piece->literal))
                return WORDS_REFUSE(words,
                                    "a value must follow \"(%s)\", or 7 characters and then one",
                                    piece->code);
            free(piece->literal);
            TEXT_SET(piece[1].code, piece->code);
            memmove(piece, piece + 1, (--part->piece_count - i) * sizeof *piece);
        } else if (!piece->literal && !value_is_element(&piece->value)) {
            return WORDS_REFUSE(words, "a value that is no GS1 element needs its AI before it, as "
                                       "in \"(420)\" text.zip");
        }
    }
    return true;
}

static bool parse_symbol(struct words *words)
{
    const char *name = words_next(words);
    const struct symbology *symbology = words->part->symbology = symbology_find(name);
    if (!symbology)
        return WORDS_REFUSE(words, "there is no symbol \"%.40s\"; the kinds are " SYMBOLOGY_NAMES,
                            name);
    return box_parse(words) && (symbology->kind != KIND_GS1_128 || read_elements(words));
}

static bool parse_image(struct words *words)
{
    const char *name = words_next_exact(words);
    if (!*name || (*name != '"' && strchr(name, '=')))
        return WORDS_REFUSE(words, "a file's name must come first, as in {{image logo.png x=...}}");
    part_add_piece(words->part)->literal = mem_copy_string(name + (*name == '"'));
    return box_parse(words);
}

static bool parse_words(struct words *words)
{
    static const struct {
        const char *word;
        enum part_kind kind;
        bool (*parse)(struct words *);
    } keywords[] = {
        {"box", PART_BOX, box_parse},
        {"barcode", PART_BARCODE, box_parse},
        {"datamatrix", PART_MATRIX, box_parse},
        {"symbol", PART_SYMBOL, parse_symbol},
        {"image", PART_IMAGE, parse_image},
        {"rfid", PART_RFID, NULL},
        {"if", PART_IF, parse_if},
        {"else", PART_ELSE, NULL},
        {"end", PART_END, NULL},
        {"dpi", PART_DPI, parse_dpi},
        {"date_format", PART_DATE_FORMAT, parse_date_format},
        {"printer_font", PART_PRINTER_FONT, NULL},
        {"setup", PART_SETUP, NULL},
    };
    const char *word = words_next(words);
    for (size_t i = 0; i < COUNT(keywords); i++) {
        if (!strcmp(word, keywords[i].word)) {
            words->part->kind = keywords[i].kind;
            return !keywords[i].parse || keywords[i].parse(words);
        }
    }
    words->part->kind = text_is_digit(word[0]) ? PART_LENGTH : PART_FIELD;
    if (words->part->kind == PART_FIELD)
        return words_add_value(words, word);
    return (strstr(word, "mm") && words_to_micrometres(word, &words->part->number)) ||
           WORDS_REFUSE(words, "write a length like {{12.5mm}}, up to 1000mm");
}

bool placeholder_parse(const char *text, size_t length, struct part *part, const char *file,
                       struct errors *errors)
{
    char *copy = mem_copy_text(text, length);
    struct words words = {copy, part, file, errors};
    bool valid = parse_words(&words);
    const char *extra = words_next(&words);
    if (valid && *extra)
        valid = WORDS_REFUSE(&words, "\"%.40s\" is one word too many in this placeholder", extra);
    free(copy);
    return valid;
}
