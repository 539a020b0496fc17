#include "api/submission.h"

#include "base/log.h"
#include "input/job_input.h"
#include "store/record/column_codec.h"

bool submission_prepare(struct intake *intake, cJSON *json, const char *key, struct buf *specimen)
{
    struct lookup *lookup = intake->lookup;
    const struct site *site = lookup->site;
    struct job_input input = {key, &site->catalogue, config_today(&site->config), DRAFT_NO_TRIAL};
    lookup->job.spec = job_new();
    enum job_input_result result = job_input_read(json, &input, lookup->job.spec, lookup->errors);
    if (result == JOB_INPUT_READ)
        intake_plan(intake, specimen);
    return result != JOB_INPUT_NOTHING;
}

bool submission_may_be_retry(const struct intake *intake)
{
    const struct job *job = intake->lookup->job.spec;
    return job && job->id[0] && (intake->is_read || job->request);
}

void submission_log_refusal(const struct request *request, const struct job *job)
{
    struct buf line = {0};
    buf_add_text(&line, "job refused");
    log_add_pair(&line, "job", job ? job->id : "");
    log_add_pair(&line, "printer", job ? job->printer : "");
    if (request->errors.items[0].row)
        buf_printf(&line, " row=%d", request->errors.items[0].row);
    log_add_pair(&line, "field", request->errors.items[0].field);
    log_add_pair(&line, "reason", request->errors.items[0].code);
    log_add_pair(&line, "by", request->actor);
    log_line(LOG_LEVEL_WARNING, "%s", line.data);
    buf_free(&line);
}

void submission_report_warnings(const struct request *request, const struct job_record *job)
{
    struct buf line = {0};
    for (struct packed_warning warning = {0}; codec_next_warning(&job->warnings, &warning);) {
        metrics_count_warning(&request->call->services->metrics, warning.code);
        buf_truncate(&line, 0);
        buf_add_text(&line, "job has a warning");
        log_add_pair(&line, "job", job->spec->id);
        log_add_pair(&line, "printer", job->printer);
        log_add_pair(&line, "field", warning.field);
        log_add_pair(&line, "reason", warning.code);
        log_line(LOG_LEVEL_WARNING, "%s", line.data);
    }
    buf_free(&line);
}
