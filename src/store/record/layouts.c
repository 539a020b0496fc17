#include "store/record/layouts.h"

#include "label/planner.h"
#include "label/rfid.h"
#include "store/db/db.h"

static int64_t find_or_add(struct db *db, const struct template *template)
{
    int64_t key = db_number(db, "SELECT key FROM layouts WHERE hash = ? AND source = ?",
                            template->hash, template->source);
    if (key)
        return key;
    db_insert(db, "INSERT INTO layouts", (hash, template->hash), (source, template->source));
    return sqlite3_last_insert_rowid(db->handle);
}

int64_t layouts_keep(struct db *db, const struct template *template)
{
    if (!template)
        return 0;
    if (template->serial != db->kept_template)
        db->kept_layout = find_or_add(db, template);
    db->kept_template = template->serial;
    return db->kept_layout;
}

void layouts_plan(struct db *db, struct site *site, struct job_record *job)
{
    sqlite3_stmt *row = db_query(db, "SELECT source FROM layouts WHERE key = ?", job->layout);
    planner_free(job->plan);
    job->plan = planner_new(site, job->spec);
    planner_restore(job->plan, &job->setup, db_row(db, row) ? db_text(row, 0) : NULL);
    sqlite3_reset(row);
    job->plan->printer = config_printer(&site->config, job->printer);
}

void layouts_plan_for(struct db *db, struct site *site, struct job_record *job,
                      const struct printer_config *printer)
{
    job->setup.dpi = printer->dpi;
    layouts_plan(db, site, job);
    job->plan->printer = printer;
}

const struct explained *layouts_find_obstacle(const struct job_record *job,
                                              const struct label_record *record,
                                              struct symbol_list *symbols)
{
    static const struct explained unfit = {"cannot_draw",
                                           "its layout does not hold it at the printer's dpi"};
    static const struct explained gone = {"cannot_draw",
                                          "its template is gone, or no longer holds it"};
    static const struct explained no_password = {
        "no_password", "its tag is to be locked, but the printer has no access_password"};
    static const struct explained too_small = {"tag_too_small",
                                               "its EPC is longer than the printer's tag_bits"};
    static const struct explained no_user_room = {
        "tag_too_small", "its user memory is longer than the printer's user_bits"};
    static const struct explained no_font = {"cannot_draw",
                                             "a font that its text needs is no longer installed"};
    const struct printer_config *printer = job->plan->printer;
    if (job->layout && records_find_lost_font(job))
        return &no_font;
    struct label label;
    bool drawable = records_build_label(job, record, &label);
    if (drawable)
        summary_list_symbols(&label, symbols);
    label_free(&label);
    if (!drawable)
        return job->layout ? &unfit : &gone;
    if (record->copy_of)
        return NULL;
    if (job->spec->lock == LOCK_PASSWORD && !printer->access_password)
        return &no_password;
    if (!rfid_user_fits(job->plan, NULL))
        return &no_user_room;
    return 16 * bits_words(&record->epc) > (size_t)printer->tag_bits ? &too_small : NULL;
}

bool layouts_check(const struct job_record *job, const struct label_record *record,
                   const char *field, struct errors *errors)
{
    struct symbol_list symbols;
    const struct printer_config *printer = job->plan->printer;
    const struct explained *obstacle = layouts_find_obstacle(job, record, &symbols);
    return !obstacle ||
           errors_refuse(errors, field, obstacle->code,
                         "printer %s (%d dpi, tags of %d bits) cannot print label %d of job %s: "
                         "%s; choose another printer, or change this one's stock and settings",
                         printer->name, printer->dpi, printer->tag_bits, record->number,
                         job->spec->id, obstacle->message);
}
