#include "api/job_log.h"

#include "base/log.h"
#include "input/job_input.h"
#include "store/record/column_codec.h"

void job_log_refusal(const struct request *request, const struct job *job)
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

void job_log_warnings(const struct request *request, const struct job_record *job)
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
