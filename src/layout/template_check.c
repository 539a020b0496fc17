#include "layout/template_check.h"

#include <sys/param.h>

#include "base/mem.h"
#include "base/text.h"

enum {
    NESTING_MAX = 8
};

const char *template_check_command(const char *command, size_t length)
{
    static const char tag[] =
        "touches the tag or its read-back; delete it, and put {{rfid}} in its place";
    static const char syntax[] =
        "changes ZPL's own characters, which keep users' text from being commands; delete it";
    static const char stops[] =
        "would cancel, pause or reset the printer behind the daemon's back; delete it";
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
        {"^HR", NULL, "calibrates the RFID position, which is the printer's to keep; delete it"},
        {"^JZ", "^JZN", "lets the printer repeat a label, and so an EPC; delete it"},
        {"^MC", "^MCY", "keeps one label's picture under the next; delete it"},
        {"^DF", NULL, "stores the format instead of printing it; delete it"},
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
        {"~PR", NULL, "prints the last label again, and so its EPC; delete it"},
        {"^GFB", NULL, "is binary; export graphics as ASCII hex or Z64"},
    };
    while (length && strchr(" \t\r\n", command[length - 1]))
        length--;
    for (size_t i = 0; i < COUNT(rules); i++) {
        const char *allowed = rules[i].allowed;
        if (text_starts_any_case(command, rules[i].start) &&
            !(allowed && length == strlen(allowed) && text_starts_any_case(command, allowed)))
            return rules[i].cause;
    }
    return NULL;
}

/* Also notes on each part how many symbols a label can have there. */
static bool pair_conditions(struct template *template, const char *file, struct errors *errors)
{
    struct part *open[NESTING_MAX];
    size_t depth = 0;
    size_t most_symbols = FIT_SYMBOLS_MAX;
    for (size_t i = 0; i < template->part_count; i++) {
        struct part *part = &template->parts[i];
        bool closes = part->kind == PART_ELSE || part->kind == PART_END;
        struct part *opener = closes && depth ? open[--depth] : NULL;
        if (closes && (!opener || opener->kind == part->kind))
            return errors_refuse_at(errors, file, part->line, "no {{if}} is open here");
        if (opener) {
            opener->jump = i + 1;
            most_symbols = opener->most_symbols;
        }
        part->most_symbols = most_symbols;
        if (opener && part->kind == PART_ELSE && !opener->piece_count)
            most_symbols = MIN(most_symbols, (size_t)opener->number);
        if (depth && part_is_sole(part))
            return errors_refuse_at(
                errors, file, part->line,
                "{{barcode}}, {{datamatrix}} and {{rfid}} may not depend on an {{if}}");
        if (depth && part->kind == PART_DATE_FORMAT)
            return errors_refuse_at(errors, file, part->line,
                                    "a date format may not depend on an {{if}}");
        if (part->kind != PART_IF && part->kind != PART_ELSE)
            continue;
        if (depth == NESTING_MAX)
            return errors_refuse_at(errors, file, part->line, "{{if}} nests more than %d deep",
                                    NESTING_MAX);
        open[depth++] = part;
    }
    return !depth || errors_refuse_at(errors, file, open[depth - 1]->line, "this has no {{end}}");
}

static void note_values(struct template *template, struct part *part, const char *date_format)
{
    for (size_t i = 0; i < part->piece_count; i++) {
        struct value *value = &part->pieces[i].value;
        if (part->pieces[i].literal)
            continue;
        TEXT_SET(value->date_format, date_format);
        value_list_add(&template->named, value);
        if (!value_is_text(value) || template_has_text(template, value->argument))
            continue;
        template->texts = mem_grow(template->texts, template->text_count, sizeof *template->texts);
        template->texts[template->text_count++] = value->argument;
    }
}

static bool note_part(struct template *template, const struct part *part, const char *file,
                      struct errors *errors)
{
    const struct part **sole = part->kind == PART_BARCODE  ? &template->barcode
                               : part->kind == PART_MATRIX ? &template->matrix
                               : part->kind == PART_RFID   ? &template->rfid
                                                           : NULL;
    if (part->kind == PART_DPI)
        template->dpi = part->number;
    if (part_is_symbol(part)) {
        template->symbols =
            mem_grow(template->symbols, template->symbol_count, sizeof(struct part *));
        template->symbols[template->symbol_count++] = part;
    }
    if (sole && *sole)
        return errors_refuse_at(errors, file, part->line, "line %d has this placeholder already",
                                (*sole)->line);
    if (sole)
        *sole = part;
    return true;
}

bool template_check(struct template *template, const char *file, struct errors *errors)
{
    bool valid = pair_conditions(template, file, errors);
    const char *date_format = "";
    for (size_t i = 0; i < template->part_count; i++) {
        struct part *part = &template->parts[i];
        if (part->kind == PART_DATE_FORMAT && part->pieces[0].literal)
            date_format = part->pieces[0].literal;
        note_values(template, part, date_format);
        valid &= note_part(template, part, file, errors);
    }
    return valid;
}
