#include "layout/placeholder.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"

enum {
    LONGEST = 1000000
}; /* micrometres */

struct reader {
    char *rest;
    struct node *node;
    const char *file;
    struct faults *faults;
};

#define REFUSE(reader, ...)                                                                        \
    faults_add_at((reader)->faults, (reader)->file, (reader)->node->line, __VA_ARGS__)

/* Cuts off the next word, in lower case; or the next quoted text, with its opening quote. */
static char *next_word(struct reader *reader)
{
    static const char spaces[] = " \t\r\n";
    char *word = reader->rest + strspn(reader->rest, spaces);
    char *end = word[0] == '"' ? word + 1 + strcspn(word + 1, "\"") : word + strcspn(word, spaces);
    reader->rest = end + (*end != '\0');
    *end = '\0';
    return word[0] == '"' ? word : text_lower(word);
}

static bool read_millimetres(const char *text, int *micrometres)
{
    size_t length = strspn(text, TEXT_DIGITS ".");
    char *end;
    double value = strtod(text, &end) * 1000 + 0.5;
    if (!length || end != text + length || (*end && strcmp(end, "mm") != 0) || value > LONGEST)
        return false;
    *micrometres = (int)value;
    return true;
}

static bool add_value(struct reader *reader, const char *name)
{
    struct value value;
    if (!value_find(name, &value))
        return REFUSE(reader,
                      "there is no placeholder \"%.70s\"; the nearest is %s, a free text "
                      "is text.NAME, and any AI is ai.NUMBER",
                      name, value_nearest(name));
    node_add_piece(reader->node)->value = value;
    return true;
}

/* The options of the three kinds of box, as they are read. */
struct options {
    int x, y, width, height, rotate, size, min, lines, align, reverse, module, bars, stretch;
};

enum {
    FOR_TEXT = 1 << NODE_BOX,
    FOR_BARS = 1 << NODE_BARCODE,
    FOR_MATRIX = 1 << NODE_MATRIX
};

#define OPTION(name, kinds, choices)                                                               \
    {                                                                                              \
#name, offsetof(struct options, name), kinds, choices                                      \
    }

static const struct option {
    const char *name;
    size_t offset;
    int kinds;
    const char *choices; /* the value is a word's place among these; NULL for millimetres */
} option_table[] = {
    OPTION(x, FOR_TEXT | FOR_BARS | FOR_MATRIX, NULL),
    OPTION(y, FOR_TEXT | FOR_BARS | FOR_MATRIX, NULL),
    OPTION(width, FOR_TEXT | FOR_BARS | FOR_MATRIX, NULL),
    OPTION(height, FOR_TEXT | FOR_BARS | FOR_MATRIX, NULL),
    OPTION(rotate, FOR_TEXT | FOR_BARS, "0 90 180 270"),
    OPTION(size, FOR_TEXT | FOR_BARS, NULL),
    OPTION(min, FOR_TEXT, NULL),
    OPTION(lines, FOR_TEXT, "1 2 3 4 5 6 7 8 9 10 11 12"),
    OPTION(align, FOR_TEXT, "left center right"),
    OPTION(reverse, FOR_TEXT, "no yes"),
    OPTION(module, FOR_BARS | FOR_MATRIX, NULL),
    OPTION(bars, FOR_BARS, NULL),
    OPTION(stretch, FOR_BARS, "no yes"),
};

static bool read_option(struct reader *reader, char *word, struct options *options)
{
    const char *name = strsep(&word, "=");
    struct text_nearest nearest = {.typed = name};
    for (const struct option *option = option_table; option < option_table + COUNT(option_table);
         option++) {
        if (!(option->kinds & 1 << reader->node->kind))
            continue;
        text_nearest_offer(&nearest, option->name);
        if (strcmp(option->name, name) != 0 || !word)
            continue;
        int *target = (void *)((char *)options + option->offset);
        *target = option->choices ? text_word_index(option->choices, word) : 0;
        if (option->choices ? *target >= 0 : read_millimetres(word, target))
            return true;
        return REFUSE(reader, "%s is \"%.20s\"; it takes %s", name, word,
                      option->choices ? option->choices : "millimetres, up to 1000");
    }
    return REFUSE(reader, "this box has no option \"%.40s\"; the nearest is %s=", name,
                  nearest.name);
}

static bool finish_text_box(struct reader *reader, struct frame frame,
                            const struct options *options)
{
    int lines = options->lines + 1;
    int room = geometry_inside(&frame).height;
    int size = options->size ? options->size : room / lines;
    int min = options->min ? options->min : size / 2;
    reader->node->text = (struct textbox){
        frame, size, min, lines, (enum textbox_align)options->align, options->reverse};
    if (!reader->node->piece_count)
        return REFUSE(reader, "the box needs something to print: a value, or \"text in quotes\"");
    return (min >= 500 && min <= size && size <= room) ||
           REFUSE(reader, "a box needs 0.5 <= min <= size <= its height");
}

static bool finish_symbol_box(struct reader *reader, struct frame frame,
                              const struct options *options)
{
    bool is_matrix = reader->node->kind == NODE_MATRIX;
    struct fit_box *box = &reader->node->symbol;
    *box = (struct fit_box){frame, is_matrix ? FIT_GS1_MATRIX_MODULE : FIT_GS1_MODULE, 31750, 3500,
                            options->stretch};
    box->module = options->module ? options->module : box->module;
    box->bars = options->bars ? options->bars : box->bars;
    box->text = options->size ? options->size : box->text;
    if (box->module < FIT_LEAST_MODULE || box->module > 1500)
        return REFUSE(reader, "module takes 0.25 to 1.5 mm");
    if (box->bars < 2000 || box->text < 1500)
        return REFUSE(reader, "bars takes 2 mm or more, and size 1.5 mm or more");
    return is_matrix ||
           (fit_capacity(box, 203) && fit_capacity(box, 300) && fit_capacity(box, 600)) ||
           REFUSE(reader,
                  "the box is too low for %.2f mm of bars and the line under them; make "
                  "it higher, or set bars lower",
                  box->bars / 1000.0);
}

static bool parse_box(struct reader *reader)
{
    struct options options = {0};
    bool is_text = reader->node->kind == NODE_BOX;
    for (char *word; *(word = next_word(reader));) {
        if (is_text && word[0] == '"')
            node_add_piece(reader->node)->literal = mem_copy_string(word + 1);
        else if (is_text && !strchr(word, '=') ? !add_value(reader, word)
                                               : !read_option(reader, word, &options))
            return false;
    }
    if (options.width < 1000 || options.height < 1000)
        return REFUSE(reader, "a box needs width= and height= of 1 mm or more");
    struct frame frame = {{options.x, options.y, options.width, options.height},
                          90 * options.rotate};
    return is_text ? finish_text_box(reader, frame, &options)
                   : finish_symbol_box(reader, frame, &options);
}

static bool read_number(struct reader *reader, int min, int max)
{
    int64_t number;
    if (!text_to_integer(next_word(reader), min, max, &number))
        return REFUSE(reader, "a number from %d to %d must follow", min, max);
    reader->node->number = (int)number;
    return true;
}

static bool parse_if(struct reader *reader)
{
    const char *name = next_word(reader);
    if (strcmp(name, "symbols") != 0)
        return add_value(reader, name);
    if (strcmp(next_word(reader), ">") != 0)
        return REFUSE(reader, "write {{if symbols > N}}");
    return read_number(reader, 0, FIT_SYMBOLS_MAX);
}

static bool parse_dpi(struct reader *reader)
{
    return read_number(reader, 203, 600);
}

static bool parse_words(struct reader *reader)
{
    static const struct {
        const char *word;
        enum node_kind kind;
        bool (*parse)(struct reader *);
    } keywords[] = {
        {"box", NODE_BOX, parse_box},
        {"barcode", NODE_BARCODE, parse_box},
        {"datamatrix", NODE_MATRIX, parse_box},
        {"rfid", NODE_RFID, NULL},
        {"if", NODE_IF, parse_if},
        {"else", NODE_ELSE, NULL},
        {"end", NODE_END, NULL},
        {"dpi", NODE_DPI, parse_dpi},
    };
    const char *word = next_word(reader);
    for (size_t i = 0; i < COUNT(keywords); i++) {
        if (!strcmp(word, keywords[i].word)) {
            reader->node->kind = keywords[i].kind;
            return !keywords[i].parse || keywords[i].parse(reader);
        }
    }
    reader->node->kind = text_is_digit(word[0]) ? NODE_LENGTH : NODE_FIELD;
    if (reader->node->kind == NODE_FIELD)
        return add_value(reader, word);
    return (strstr(word, "mm") && read_millimetres(word, &reader->node->number)) ||
           REFUSE(reader, "write a length like {{12.5mm}}, up to 1000mm");
}

bool placeholder_parse(const char *text, size_t length, struct node *node, const char *file,
                       struct faults *faults)
{
    char *copy = mem_copy_text(text, length);
    struct reader reader = {copy, node, file, faults};
    bool valid = parse_words(&reader);
    const char *extra = next_word(&reader);
    if (valid && *extra)
        valid = REFUSE(&reader, "\"%.40s\" is one word too many in this placeholder", extra);
    free(copy);
    return valid;
}
