#include "store/query/stored_plan.h"

#include <string.h>

#include "label/rfid.h"
#include "store/record/column_codec.h"
#include "store/record/layouts.h"

struct plan *stored_plan_make(struct site *site, const struct job_record *job, const char *layout,
                              int dpi)
{
    struct job_setup setup = job->setup;
    setup.dpi = dpi;
    struct plan *plan = planner_new(site, job->spec);
    plan->setup = setup;
    if (!job->is_damaged)
        planner_restore(plan, &setup, layout);
    plan->printer = config_printer(&site->config, job->printer);
    return plan;
}

struct plan *stored_plan_read(struct db *db, struct site *site, const struct job_record *job,
                              const struct printer_config *printer)
{
    struct buf layout = {0};
    layouts_read(db, job->layout, &layout);
    struct plan *plan =
        stored_plan_make(site, job, layout.data, printer ? printer->dpi : job->setup.dpi);
    if (printer)
        plan->printer = printer;
    buf_free(&layout);
    return plan;
}

bool stored_plan_build_label(const struct plan *plan, const struct label_record *record,
                             struct label *label)
{
    *label = (struct label){0};
    bool is_whole = plan->template && label_rebuild(label, plan, record->identity, &record->epc);
    label->write = record->write;
    label->is_copy = record->copy_of != 0;
    return is_whole;
}

/* Returns the plan's missing_glyph warning if the job had none when it was accepted; else NULL. */
/* Whether the EPC on record names the item that the job's facts and the label's identity do. Its
 * bits need not be today's, since an earlier release may have encoded the same item otherwise. */
static bool agrees_with_tag(const struct label *label)
{
    if (!label->bits.length || !label->epc.scheme)
        return !label->bits.length && !label->epc.scheme;
    struct bits today = {0};
    if (epc_encode(&label->epc, &today, "", NULL) &&
        bits_words(&today) == bits_words(&label->bits) &&
        !memcmp(today.bytes, label->bits.bytes, 2 * bits_words(&today)))
        return true;
    struct epc stored;
    if (!epc_decode(&label->bits, &stored, "", NULL) || stored.family != label->epc.family)
        return false;
    char claims[2][CLAIMS_TEXT_SIZE];
    claims_write(&stored, claims[0]);
    claims_write(&label->epc, claims[1]);
    return !strcmp(claims[0], claims[1]);
}

static const struct error *find_lost_font(const struct job_record *job, const struct plan *plan)
{
    const struct errors *found = &plan->warnings;
    for (size_t i = 0; i < found->count; i++)
        if (!strcmp(found->items[i].code, "missing_glyph") &&
            !codec_has_warning(&job->warnings, "missing_glyph"))
            return &found->items[i];
    return NULL;
}

const struct code_message *stored_plan_find_obstacle(const struct job_record *job,
                                                     const struct plan *plan,
                                                     const struct label_record *record,
                                                     struct symbol_list *symbols)
{
    static const struct code_message unfit = {"cannot_draw",
                                              "its layout does not hold it at the printer's dpi"};
    static const struct code_message gone = {"cannot_draw",
                                             "its template is gone, or no longer holds it"};
    static const struct code_message no_password = {
        "no_password", "its tag is to be locked, but the printer has no access_password"};
    static const struct code_message too_small = {"tag_too_small",
                                                  "its EPC is longer than the printer's tag_bits"};
    static const struct code_message no_user_room = {
        "tag_too_small", "its user memory is longer than the printer's user_bits"};
    static const struct code_message no_font = {
        "cannot_draw", "a font that its text needs is no longer installed"};
    static const struct code_message damaged = {
        "cannot_draw", "its record in the store is damaged; cancel the job, and send it again"};
    const struct printer_config *printer = plan->printer;
    if (job->is_damaged || record->is_damaged)
        return &damaged;
    if (job->layout && find_lost_font(job, plan))
        return &no_font;
    struct label label;
    bool drawable = stored_plan_build_label(plan, record, &label);
    if (drawable)
        summary_list_symbols(&label, symbols);
    bool is_consistent = !drawable || agrees_with_tag(&label);
    label_free(&label);
    if (!is_consistent)
        return &damaged;
    if (!drawable)
        return job->layout ? &unfit : &gone;
    if (record->copy_of)
        return NULL;
    if (job->spec->lock == LOCK_PASSWORD && !printer->access_password)
        return &no_password;
    if (!rfid_user_fits(plan, NULL))
        return &no_user_room;
    return 16 * bits_words(&record->epc) > (size_t)printer->tag_bits ? &too_small : NULL;
}

bool stored_plan_check(const struct job_record *job, const struct plan *plan,
                       const struct label_record *record, const char *field, struct errors *errors)
{
    struct symbol_list symbols;
    const struct printer_config *printer = plan->printer;
    const struct code_message *obstacle = stored_plan_find_obstacle(job, plan, record, &symbols);
    return !obstacle ||
           errors_refuse(errors, field, obstacle->code,
                         "printer %s (%d dpi, tags of %d bits) cannot print label %d of job %s: "
                         "%s; choose another printer, or change this one's stock and settings",
                         printer->name, printer->dpi, printer->tag_bits, record->number,
                         job->spec->id, obstacle->message);
}

bool stored_plan_refuse_drawing(const struct job_record *job, const struct plan *plan,
                                struct errors *errors)
{
    if (job->is_damaged)
        return errors_refuse(errors, "id", "cannot_draw",
                             "this job's record is damaged; send it again with a new id");
    const struct error *lost = find_lost_font(job, plan);
    if (lost)
        return errors_refuse(errors, lost->field, "cannot_draw", "%s", lost->message);
    return errors_refuse(
        errors, "template", "cannot_draw",
        "template %s is gone or no longer holds this job; restore it, or ask for the "
        "job as JSON",
        job->setup.template);
}
