#include "label/render.h"

#include "base/text.h"
#include "label/renderer.h"
#include "label/rfid.h"
#include "layout/image.h"

static bool holds(struct renderer *renderer, const struct part *condition)
{
    if (condition->piece_count)
        return render_text_compose(renderer, condition);
    return renderer->label->symbols->rows.count > (size_t)condition->number;
}

static bool shows_identity(const struct part *part)
{
    for (size_t i = 0; i < part->piece_count; i++)
        if (!part->pieces[i].literal && value_is_identity(&part->pieces[i].value))
            return true;
    return false;
}

static bool is_wanted(const struct renderer *renderer, const struct part *part)
{
    if (renderer->cover)
        return part->kind != PART_BOX && part->kind != PART_IMAGE && part->kind != PART_RFID;
    return renderer->out || part->kind == PART_FIELD || part->kind == PART_BOX ||
           part->kind == PART_SYMBOL || part->kind == PART_IF || part->kind == PART_ELSE;
}

static void write_text(struct renderer *renderer, const struct part *part)
{
    void (*write)(struct renderer *, const struct part *) =
        part->kind == PART_BOX ? render_text_box : render_text_field;
    write(renderer, part);
    if (renderer->widest && !renderer->has_failed && shows_identity(part))
        write(renderer->widest, part);
}

static void write_parts(struct renderer *renderer)
{
    buf_reserve(&renderer->text, 0);
    for (size_t next = 0; next < renderer->template->part_count;) {
        const struct part *part = &renderer->template->parts[next++];
        if (!is_wanted(renderer, part))
            continue;
        switch (part->kind) {
        case PART_ZPL:
            buf_add(renderer->out, part->pieces[0].literal, (size_t)part->number);
            break;
        case PART_LENGTH:
            buf_add_number(renderer->out, geometry_dots(part->number, renderer->dpi));
            break;
        case PART_FIELD:
        case PART_BOX:
            write_text(renderer, part);
            break;
        case PART_IMAGE:
            buf_add_text(renderer->out, image_zpl(part, renderer->dpi));
            break;
        case PART_SYMBOL:
            render_symbol_extra(renderer, part);
            break;
        case PART_BARCODE:
            render_symbol_barcode(renderer, part);
            break;
        case PART_MATRIX:
            render_symbol_matrix(renderer, part);
            break;
        case PART_RFID:
            rfid_write(renderer->label, renderer->attempt, renderer->out);
            break;
        case PART_IF:
            next = holds(renderer, part) ? next : part->jump;
            break;
        case PART_ELSE:
            next = part->jump;
            break;
        case PART_END:
        case PART_DPI:
        case PART_DATE_FORMAT:
        case PART_PRINTER_FONT:
        case PART_SETUP:
            break;
        }
    }
    buf_free(&renderer->text);
}

static struct renderer start(const struct label *label, struct errors *errors,
                             struct errors *warnings)
{
    const struct plan *plan = label->plan;
    return (struct renderer){
        .label = label,
        .template = plan->template,
        .source = {plan->job, label->data, label->serial, label->sequence, &label->bits,
                   &plan->template->named},
        .dpi = plan->setup.dpi,
        .errors = errors,
        .warnings = warnings,
    };
}

void render_zpl(const struct label *label, const char *attempt, struct buf *out)
{
    struct renderer renderer = start(label, NULL, NULL);
    renderer.attempt = attempt;
    renderer.out = out;
    write_parts(&renderer);
}

static void warn_if_covered(const struct label *label, struct errors *warnings)
{
    struct buf zpl = {0};
    struct overprint cover = {0};
    struct renderer renderer = start(label, NULL, NULL);
    renderer.out = &zpl;
    renderer.cover = &cover;
    write_parts(&renderer);
    const struct overprint_area *spoilt = overprint_find(&cover, zpl.data, renderer.dpi);
    if (spoilt)
        errors_add(warnings, "template", "symbol_covered",
                   "the field at %s draws on the symbol of line %d of %s, or in its quiet zone, so "
                   "that it may not scan; move one of them",
                   spoilt->field, spoilt->line, renderer.template->name);
    for (size_t i = 0; i < cover.count; i++)
        if (!template_holds(renderer.template, cover.areas[i].area, renderer.dpi))
            errors_add(
                warnings, "template", "symbol_covered",
                "the symbol of line %d of %s, or its quiet zone, runs off the label, so that "
                "it may not scan; shorten its box, or check ^LH, ^LS and the dpi",
                cover.areas[i].line, renderer.template->name);
    overprint_free(&cover);
    buf_free(&zpl);
}

/* Like write_parts(), but also tries each text that shows the identity with the widest Sequence. */
static void write_with_widest(struct renderer *renderer, struct errors *warnings)
{
    static const char sequence[] = NUMBERING_WIDEST_SEQUENCE;
    /* The label's serial ends in its Sequence, so a copy of it gets the widest Sequence as well. */
    char serial[ATTRIBUTE_SERIAL_SIZE];
    TEXT_SET(serial, renderer->label->serial);
    stpcpy(serial + strlen(serial) - strlen(sequence), sequence);
    struct renderer widest = start(renderer->label, renderer->errors, warnings);
    widest.source.serial = serial;
    widest.source.sequence = sequence;
    buf_reserve(&widest.text, 0);
    renderer->widest = &widest;
    write_parts(renderer);
    renderer->widest = NULL;
    renderer->has_failed |= widest.has_failed;
    buf_free(&widest.text);
}

bool render_try(const struct label *label, struct buf *out, struct errors *errors,
                struct errors *warnings, struct errors *later)
{
    struct renderer renderer = start(label, errors, warnings);
    renderer.out = out;
    if (later && label->sequence[0])
        write_with_widest(&renderer, later);
    else
        write_parts(&renderer);
    const struct template *template = renderer.template;
    if (!template->barcode && !template->matrix && !renderer.has_extra_symbol &&
        !renderer.has_failed)
        return errors_refuse(errors, "template", "no_symbol",
                             "the job has no value for any symbol of %s, as that of line %d, so "
                             "its label could not be scanned; give one, or use another template",
                             template->name, template->symbols[0]->line);
    if (template->may_cover)
        warn_if_covered(label, warnings);
    return !renderer.has_failed;
}
