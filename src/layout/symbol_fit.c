#include "layout/symbol_fit.h"

#include <limits.h>
#include <sys/param.h>

#include "base/text.h"
#include "job/job.h"

enum {
    QUIET_MODULES = 2 * FIT_QUIET_ZONE,
    LONGEST_SYMBOL = 165100, /* GS1's limit on a GS1-128 with quiet zones, in micrometres */
    GAP_UNDER_BARS = 600,
    GAP_UNDER_TEXT = 400,
};

static int line_height(const struct fit_box *box, int dpi)
{
    return geometry_dots(GAP_UNDER_BARS + box->text + GAP_UNDER_TEXT, dpi);
}

static struct rect inside(const struct fit_box *box, int dpi)
{
    struct frame frame = geometry_frame_in_dots(&box->frame, dpi);
    return geometry_inside(&frame);
}

/* Returns one symbol's height in dots: bars of `bars` micrometres, and the text under them. */
static int pitch_of(const struct fit_box *box, int bars, int dpi)
{
    return geometry_dots_at_least(bars, dpi) + line_height(box, dpi);
}

size_t fit_capacity(const struct fit_box *box, int dpi)
{
    int above_lowest = inside(box, dpi).height - pitch_of(box, box->bars, dpi);
    int least_pitch = pitch_of(box, box->min_bars ? box->min_bars : box->bars, dpi);
    return above_lowest < 0 ? 0 : (size_t)MIN(1 + above_lowest / least_pitch, FIT_SYMBOLS_MAX);
}

struct rect fit_bars_area(const struct fit_box *box, int dpi, size_t index, size_t count)
{
    struct rect area = inside(box, dpi);
    int above = (int)count - 1; /* the number of symbols above the lowest */
    int pitch = pitch_of(box, box->bars, dpi);
    if (box->stretch)
        pitch = MAX(pitch, area.height / (int)count);
    /* If the symbols do not all fit at full height, the lowest keeps its height and the others
     * share the rest of the box equally, starting from its top. */
    bool is_crowded = above && (int)count * pitch > area.height;
    if (is_crowded && (int)index < above) {
        pitch = (area.height - pitch) / above;
        area.y = (int)index * pitch;
    } else {
        area.y = area.height - (int)(count - index) * pitch;
    }
    area.height = pitch - line_height(box, dpi);
    return area;
}

struct rect fit_text_area(const struct fit_box *box, int dpi, size_t index, size_t count)
{
    struct rect area = fit_bars_area(box, dpi, index, count);
    area.y += area.height + geometry_dots(GAP_UNDER_BARS, dpi);
    area.height = geometry_dots(box->text, dpi);
    return area;
}

/* The elements to be packed into symbols, and the box's width and module limits in dots. */
struct packer {
    const struct gs1_data *data;
    int room;
    int target;
    int least;
    size_t capacity;
    const char *split;
    const char *split_field; /* the request field to blame for a bad `split` */
};

static bool is_sscc(const struct gs1_element *element)
{
    return !strcmp(element->code, "00");
}

/* Encodes as many elements from index `first` on as fit one symbol at this module width. If not
 * even one fits, encodes that one at a narrower module. False if that fails too. */
static bool pack_symbol(const struct packer *packer, size_t first, int module,
                        struct fit_symbol *symbol)
{
    const struct gs1_element *run = &packer->data->items[first];
    int widest = packer->room / module - QUIET_MODULES;
    size_t count = 1;
    while (first + count < packer->data->count && !barcode_must_end(&run[count - 1]) &&
           !is_sscc(run) && !is_sscc(&run[count]) && barcode_least_width(run, count + 1) <= widest)
        count++;
    while (count && !(barcode_encode_row(run, count, &symbol->row) &&
                      (symbol->row.width <= widest || count == 1)))
        count--;
    symbol->first = first;
    symbol->count = count;
    if (count)
        symbol->module = MIN(packer->target, packer->room / (symbol->row.width + QUIET_MODULES));
    return count && symbol->module >= packer->least;
}

enum packing {
    PACKED,
    TOO_MANY_SYMBOLS,
    ELEMENT_TOO_LONG
};

/* Packs all elements into symbols. On ELEMENT_TOO_LONG, the last symbol's `first` is that one. */
static enum packing pack(const struct packer *packer, int module, struct fit *fit)
{
    fit->count = 0;
    for (size_t next = 0; next < packer->data->count; next += fit->symbols[fit->count - 1].count) {
        if (fit->count == packer->capacity)
            return TOO_MANY_SYMBOLS;
        if (!pack_symbol(packer, next, module, &fit->symbols[fit->count++]))
            return ELEMENT_TOO_LONG;
    }
    return PACKED;
}

static void move_sscc_down(const struct gs1_data *data, struct fit *fit)
{
    for (size_t i = 0; i + 1 < fit->count; i++) {
        if (!is_sscc(&data->items[fit->symbols[i].first]))
            continue;
        struct fit_symbol sscc = fit->symbols[i];
        fit->symbols[i] = fit->symbols[i + 1];
        fit->symbols[i + 1] = sscc;
    }
}

static bool refuse_element(const struct gs1_element *element, struct errors *errors)
{
    size_t characters = barcode_characters(element, 1);
    if (characters > BARCODE_CHARACTERS_MAX)
        return errors_refuse(
            errors, element->field, "barcode_too_long",
            "(%s) takes %zu characters with its AI, and a GS1-128 holds 48; shorten "
            "it, or use a template with a DataMatrix only",
            element->code, characters);
    return errors_refuse(errors, element->field, "barcode_too_long",
                         "(%s) \"%s\" is wider than the template's barcode box even at a module of "
                         "0.25 mm; shorten it, or use a wider template",
                         element->code, element->value);
}

static bool pack_freely(const struct packer *packer, struct fit *fit, struct errors *errors)
{
    const struct gs1_data *data = packer->data;
    enum packing result = TOO_MANY_SYMBOLS;
    for (int module = packer->target; module >= packer->least && result == TOO_MANY_SYMBOLS;
         module--)
        result = pack(packer, module, fit);
    if (result == ELEMENT_TOO_LONG)
        return refuse_element(&data->items[fit->symbols[fit->count - 1].first], errors);
    return result == PACKED ||
           errors_refuse(errors, "template", "barcode_too_long",
                         "the barcode's %zu characters do not fit the template's %zu symbols even "
                         "at a module of 0.25 mm; leave an AI out, or use a larger template",
                         barcode_characters(data->items, data->count), packer->capacity);
}

/* Whether `list` has the AI `code`. A measure's last digit is ignored, so 3202 matches 3201. */
static bool is_named(const char *list, const char *code)
{
    size_t compared = strlen(code) == 4 && code[0] == '3' ? 3 : AI_CODE_SIZE;
    while (*list) {
        char word[AI_CODE_SIZE];
        list = job_take_code(list, word);
        if (!strncmp(word, code, compared) || ai_matches(code, word, strlen(word)))
            return true;
    }
    return false;
}

static bool starts_symbol(const struct packer *packer, const struct gs1_element *element)
{
    return strcmp(packer->split, JOB_SPLIT_NONE) != 0 &&
           (is_named(packer->split, element->code) || is_sscc(element) || is_sscc(element - 1) ||
            barcode_must_end(element - 1));
}

static bool encode_run(const struct packer *packer, struct fit_symbol *symbol,
                       struct errors *errors)
{
    const struct gs1_element *run = &packer->data->items[symbol->first];
    for (size_t i = 0; i + 1 < symbol->count; i++)
        if (barcode_must_end(&run[i]))
            return errors_refuse(errors, packer->split_field, "conflict",
                                 "(%s) must end its symbol, so set barcode.split to [\"%s\"]",
                                 run[i].code, run[i + 1].code);
    bool is_encoded = barcode_encode_row(run, symbol->count, &symbol->row);
    symbol->module = is_encoded ? packer->room / (symbol->row.width + QUIET_MODULES) : 0;
    if (symbol->module >= packer->least)
        return true;
    if (symbol->count == 1)
        return refuse_element(run, errors);
    const char *last = run[symbol->count - 1].code;
    return errors_refuse(errors, packer->split_field, "barcode_too_long",
                         "one symbol from (%s) to (%s) has %zu characters, %s; leave an AI out, or "
                         "start another symbol by barcode.split, as with [\"%s\"] or \"auto\"",
                         run->code, last, barcode_characters(run, symbol->count),
                         is_encoded ? "too wide for the template even at a module of 0.25 mm"
                                    : "and a GS1-128 holds 48",
                         last);
}

static bool pack_as_told(const struct packer *packer, struct fit *fit, struct errors *errors)
{
    const struct gs1_data *data = packer->data;
    fit->count = 0;
    for (size_t first = 0, end = 1; first < data->count; first = end++) {
        while (end < data->count && !starts_symbol(packer, &data->items[end]))
            end++;
        if (fit->count == packer->capacity)
            return errors_refuse(errors, packer->split_field, "barcode_too_long",
                                 "the split starts a symbol at (%s), but the template has room for "
                                 "only %zu; name fewer AIs, or use a larger template",
                                 data->items[first].code, packer->capacity);
        struct fit_symbol *symbol = &fit->symbols[fit->count++];
        symbol->first = first;
        symbol->count = end - first;
        if (!encode_run(packer, symbol, errors))
            return false;
    }
    return true;
}

int fit_module(const struct fit_box *box, int dpi, int modules, int room)
{
    int widest = MAX(geometry_dots_at_least(box->module, dpi), geometry_dots(box->max_module, dpi));
    int module = MIN(widest, room / modules);
    return module >= geometry_dots_at_least(FIT_LEAST_MODULE, dpi) ? module : 0;
}

void fit_warn_if_narrow(const struct fit_box *box, int dpi, int module, struct errors *warnings)
{
    int width = geometry_micrometres(module, dpi);
    if (warnings && width < box->wanted)
        errors_add(warnings, "template", "narrow_module",
                   "a symbol's module is %.3f mm, under the %.3f mm %s; less data or another "
                   "template may make it wider",
                   width / 1000.0, box->wanted / 1000.0,
                   box->wanted < FIT_GS1_MODULE ? "that the template aims at"
                                                : "wanted for scanning in distribution");
}

/* Sets each symbol's module as wide as fits; beyond packer->target, all get the same width. Returns
 * the narrowest module, but at most packer->target. */
static int choose_modules(const struct packer *packer, const struct fit_box *box, int dpi,
                          struct fit *fit)
{
    int narrowest = INT_MAX;
    for (struct fit_symbol *symbol = fit->symbols; symbol < fit->symbols + fit->count; symbol++) {
        symbol->module = fit_module(box, dpi, symbol->row.width + QUIET_MODULES, packer->room);
        narrowest = MIN(narrowest, symbol->module);
    }
    for (size_t i = 0; i < fit->count; i++)
        fit->symbols[i].module = MIN(fit->symbols[i].module, MAX(narrowest, packer->target));
    return MIN(narrowest, packer->target);
}

bool fit_rows(const struct gs1_data *data, const struct fit_box *box, const char *split, int dpi,
              struct fit *fit, struct errors *errors, struct errors *warnings)
{
    const struct packer packer = {
        .data = data,
        .room = MIN(inside(box, dpi).width, geometry_dots(LONGEST_SYMBOL, dpi)),
        .target = geometry_dots_at_least(box->module, dpi),
        .least = geometry_dots_at_least(FIT_LEAST_MODULE, dpi),
        .capacity = fit_capacity(box, dpi),
        .split = *split ? split : box->split,
        .split_field = *split ? "barcode.split" : "template",
    };
    bool is_free = !*packer.split || !strcmp(packer.split, JOB_SPLIT_AUTO);
    if (!(is_free ? pack_freely : pack_as_told)(&packer, fit, errors))
        return false;
    move_sscc_down(data, fit);
    fit_warn_if_narrow(box, dpi, choose_modules(&packer, box, dpi, fit), warnings);
    return true;
}

int fit_matrix(const struct gs1_data *data, const struct fit_box *box, int dpi,
               struct barcode_matrix *matrix, struct errors *errors, struct errors *warnings)
{
    struct rect area = inside(box, dpi);
    int module = 0;
    /* A DataMatrix needs a quiet zone of one module on each side. */
    if (barcode_encode_matrix(data, matrix))
        module = fit_module(box, dpi, matrix->size + 2, MIN(area.width, area.height));
    if (!module)
        return errors_refuse(errors, "template", "barcode_too_long",
                             "the data does not fit the template's DataMatrix box even at a module "
                             "of 0.25 mm; leave an AI out, or make the box larger");
    fit_warn_if_narrow(box, dpi, module, warnings);
    return module;
}
