#include "layout/template_check.h"

#include <sys/param.h>

#include "base/mem.h"
#include "base/text.h"

enum {
    NESTING_MAX = 8
};

const char *template_check_command(const char *command, size_t length)
{
    static const char tag[] = "touches the tag or its read-back; put {{rfid}} in its place";
    static const char syntax[] =
        "changes ZPL's own characters, which keep users' text from being commands";
    static const char stops[] = "would cancel, pause or reset the printer behind the daemon's back";
    static const struct {
        const char *start;
        const char *allowed; /* this one spelling is harmless */
        const char *cause;
    } rules[] = {
        {"^RF", NULL, tag},
        {"^RS", NULL, tag},
        {"^RL", NULL, tag},
        {"^RZ", NULL, tag},
        {"^WT", NULL, tag},
        {"^WF", NULL, tag},
        {"^RQ", NULL, tag},
        {"^HV", NULL, tag},
        {"^HR", NULL, "calibrates the RFID position, which is the printer's to keep"},
        {"^JZ", "^JZN", "lets the printer repeat a label, and so an EPC"},
        {"^MC", "^MCY", "keeps one label's picture under the next"},
        {"^DF", NULL, "stores the format instead of printing it"},
        {"^CC", "^CC", syntax},
        {"~CC", "~CC", syntax},
        {"^CT", "^CT", syntax},
        {"~CT", "~CT", syntax},
        {"^CD", "^CD,", syntax},
        {"~CD", "~CD,", syntax},
        {"~JA", NULL, stops},
        {"~JR", NULL, stops},
        {"~JX", NULL, stops},
        {"^PP", NULL, stops},
        {"~PP", NULL, stops},
        {"~PR", NULL, "prints the last label again, and so its EPC"},
        {"^GFB", NULL, "is binary; export graphics as ASCII hex or Z64"},
    };
    while (length && strchr(" \t\r\n", command[length - 1]))
        length--;
    for (size_t i = 0; i < COUNT(rules); i++) {
        const char *allowed = rules[i].allowed;
        if (text_starts_with(command, rules[i].start) &&
            !(allowed && length == strlen(allowed) && text_starts_with(command, allowed)))
            return rules[i].cause;
    }
    return NULL;
}

/* Also notes on each node how many symbols a label can have there. */
static bool pair_conditions(struct template *template, const char *file, struct faults *faults)
{
    struct node *open[NESTING_MAX];
    size_t depth = 0;
    size_t most_symbols = FIT_SYMBOLS_MAX;
    for (size_t i = 0; i < template->node_count; i++) {
        struct node *node = &template->nodes[i];
        bool closes = node->kind == NODE_ELSE || node->kind == NODE_END;
        struct node *opener = closes && depth ? open[--depth] : NULL;
        if (closes && (!opener || opener->kind == node->kind))
            return faults_add_at(faults, file, node->line, "no {{if}} is open here");
        if (opener) {
            opener->jump = i + 1;
            most_symbols = opener->most_symbols;
        }
        node->most_symbols = most_symbols;
        if (opener && node->kind == NODE_ELSE && !opener->piece_count)
            most_symbols = MIN(most_symbols, (size_t)opener->number);
        if (depth && node->kind >= NODE_BARCODE && node->kind <= NODE_RFID)
            return faults_add_at(faults, file, node->line,
                                 "a symbol or the tag may not depend on an {{if}}");
        if (node->kind != NODE_IF && node->kind != NODE_ELSE)
            continue;
        if (depth == NESTING_MAX)
            return faults_add_at(faults, file, node->line, "{{if}} nests more than %d deep",
                                 NESTING_MAX);
        open[depth++] = node;
    }
    return !depth || faults_add_at(faults, file, open[depth - 1]->line, "this has no {{end}}");
}

static void note_texts(struct template *template, const struct node *node)
{
    for (size_t i = 0; i < node->piece_count; i++) {
        const struct value *value = &node->pieces[i].value;
        if (node->pieces[i].literal || !value_is_text(value) ||
            template_has_text(template, value->argument))
            continue;
        template->texts = mem_grow(template->texts, template->text_count, sizeof *template->texts);
        template->texts[template->text_count++] = value->argument;
    }
}

static bool note_node(struct template *template, const struct node *node, const char *file,
                      struct faults *faults)
{
    const struct node **sole = node->kind == NODE_BARCODE  ? &template->barcode
                               : node->kind == NODE_MATRIX ? &template->matrix
                               : node->kind == NODE_RFID   ? &template->rfid
                                                           : NULL;
    note_texts(template, node);
    if (node->kind == NODE_DPI)
        template->dpi = node->number;
    if (sole && *sole)
        return faults_add_at(faults, file, node->line, "line %d has this placeholder already",
                             (*sole)->line);
    if (sole)
        *sole = node;
    return true;
}

/* The part of the label that a node may ink or needs blank, given at most that many symbols. */
static struct rect claimed_area(const struct node *node, size_t symbols, int dpi)
{
    struct frame frame = geometry_frame_in_dots(
        node->kind == NODE_BOX ? &node->text.frame : &node->symbol.frame, dpi);
    struct rect area = geometry_inside(&frame);
    if (node->kind == NODE_BARCODE) {
        size_t count = MAX(1, MIN(symbols, fit_capacity(&node->symbol, dpi)));
        area.y = fit_bars_area(&node->symbol, dpi, 0, count).y;
        area.height -= area.y;
    }
    return geometry_place(&frame, area);
}

static bool check_place(const struct template *template, const struct node *node, int dpi,
                        const char *file, struct faults *faults)
{
    struct rect area = claimed_area(node, FIT_SYMBOLS_MAX, dpi);
    int width = node_dots(template->width, dpi);
    int height = node_dots(template->height, dpi);
    if ((width && area.x + area.width > width) || (height && area.y + area.height > height))
        return faults_add_at(faults, file, node->line,
                             "at %d dpi this box runs off the label of %d by %d "
                             "dots; if the layout is for one resolution, say so with {{dpi N}}",
                             dpi, width, height);
    const struct node *symbols[] = {template->barcode, template->matrix};
    for (size_t i = 0; i < COUNT(symbols); i++)
        if (symbols[i] && symbols[i] != node &&
            geometry_overlap(area, claimed_area(symbols[i], node->most_symbols, dpi)))
            return faults_add_at(faults, file, node->line,
                                 "this box lies on the symbol of line %d, or in its quiet zone",
                                 symbols[i]->line);
    return true;
}

/* A label sized in dots is for one resolution, so it need fit only the coarsest. */
static bool check_places(const struct template *template, const struct node *node, const char *file,
                         struct faults *faults)
{
    static const int resolutions[] = {203, 300, 600};
    if (template->dpi || template->width.dots || template->height.dots)
        return check_place(template, node, template->dpi ? template->dpi : 203, file, faults);
    for (size_t i = 0; i < COUNT(resolutions); i++)
        if (!check_place(template, node, resolutions[i], file, faults))
            return false;
    return true;
}

bool template_check(struct template *template, const char *file, struct faults *faults)
{
    bool paired = pair_conditions(template, file, faults);
    bool valid = paired;
    for (size_t i = 0; i < template->node_count; i++)
        valid &= note_node(template, &template->nodes[i], file, faults);
    for (size_t i = 0; paired && i < template->node_count; i++) {
        const struct node *node = &template->nodes[i];
        if (node->kind >= NODE_BOX && node->kind <= NODE_MATRIX)
            valid &= check_places(template, node, file, faults);
    }
    return valid;
}
