#include "api/metrics.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

#include "base/mem.h"
#include "base/text.h"

/* One printer's counters. Jobs without a printer are counted under the name "". */
struct metrics_printer {
    char name[CONFIG_NAME_SIZE];
    int64_t accepted;
    int64_t withdrawn; /* how many of the void labels were withdrawn */
    int64_t ended[JOB_STATES];
    int64_t labels[LABEL_STATES];
};

static const int64_t bucket_us[METRICS_BUCKETS] = {250,   500,   1000,   2500,   5000,    10000,
                                                   25000, 50000, 100000, 250000, 1000000, 5000000};

void metrics_init(struct metrics *metrics)
{
    pthread_mutex_init(&metrics->lock, NULL);
}

void metrics_destroy(struct metrics *metrics)
{
    pthread_mutex_destroy(&metrics->lock);
    free(metrics->printers);
}

static struct metrics_printer *find_printer(struct metrics *metrics, const char *name)
{
    for (size_t i = 0; i < metrics->printer_count; i++)
        if (!strcasecmp(metrics->printers[i].name, name))
            return &metrics->printers[i];
    metrics->printers =
        mem_grow(metrics->printers, metrics->printer_count, sizeof *metrics->printers);
    struct metrics_printer *printer = &metrics->printers[metrics->printer_count++];
    TEXT_SET(printer->name, name);
    return printer;
}

void metrics_count_events(struct metrics *metrics, const struct event *events, size_t count)
{
    pthread_mutex_lock(&metrics->lock);
    for (const struct event *event = events; event < events + count; event++) {
        struct metrics_printer *printer = find_printer(metrics, event->printer);
        printer->accepted += event->kind == EVENT_ACCEPTED;
        if (event->kind == EVENT_ACCEPTED || event->kind == EVENT_LABEL)
            printer->labels[event->state] += event->count;
        printer->withdrawn += event->kind == EVENT_LABEL && event->state == LABEL_VOID &&
                              !strcmp(event->cause, states_reason[REASON_WITHDRAWN].code);
        if (event->kind == EVENT_ENDED)
            printer->ended[event->state]++;
    }
    pthread_mutex_unlock(&metrics->lock);
}

void metrics_count_request(struct metrics *metrics, enum metrics_kind kind, unsigned status,
                           int64_t us)
{
    metrics->answers[status / 100 - 1]++;
    if (us < 0)
        return;
    size_t bucket = 0;
    while (bucket < METRICS_BUCKETS && us > bucket_us[bucket])
        bucket++;
    metrics->times[kind].buckets[bucket]++;
    metrics->times[kind].total_us += us;
}

void metrics_count_warning(struct metrics *metrics, const char *code)
{
    int place = text_word_index(CONFIG_WARNINGS, code);
    if (place >= 0 && place < CONFIG_WARNING_CODES)
        metrics->warnings[place]++;
}

void metrics_describe(struct buf *out, const char *name, const char *type, const char *help)
{
    buf_printf(out, "# HELP smartlabeld_%s %s\n# TYPE smartlabeld_%s %s\n", name, help, name, type);
}

void metrics_write_sample(struct buf *out, const char *name, const char *printer, const char *state,
                          int64_t value)
{
    buf_printf(out, "smartlabeld_%s{printer=\"%s\"", name, printer);
    if (state)
        buf_printf(out, ",state=\"%s\"", state);
    buf_printf(out, "} %" PRId64 "\n", value);
}

static void write_printers(const struct metrics_printer *first, size_t count, struct buf *out)
{
    const struct metrics_printer *end = first + count;
    metrics_describe(out, "jobs_total", "counter", "Jobs accepted.");
    for (const struct metrics_printer *printer = first; printer < end; printer++)
        metrics_write_sample(out, "jobs_total", printer->name, NULL, printer->accepted);
    metrics_describe(out, "jobs_ended_total", "counter", "Jobs that have ended, by state.");
    for (const struct metrics_printer *printer = first; printer < end; printer++)
        for (int state = JOB_DONE; printer->name[0] && state < JOB_STATES; state++)
            metrics_write_sample(out, "jobs_ended_total", printer->name, states_job[state],
                                 printer->ended[state]);
    metrics_describe(out, "labels_total", "counter", "Labels that have entered each state.");
    for (const struct metrics_printer *printer = first; printer < end; printer++)
        for (int state = 0; state < LABEL_STATES; state++)
            if ((state == LABEL_ENCODED) == !printer->name[0])
                metrics_write_sample(out, "labels_total", printer->name, states_label[state],
                                     printer->labels[state]);
    metrics_describe(out, "voids_total", "counter", "Tags that failed or read back wrong.");
    for (const struct metrics_printer *printer = first; printer < end; printer++)
        if (printer->name[0])
            metrics_write_sample(out, "voids_total", printer->name, NULL,
                                 printer->labels[LABEL_VOID] - printer->withdrawn);
}

static void write_times(const struct metrics *metrics, enum metrics_kind kind, struct buf *out)
{
    static const char *const names[METRICS_KINDS] = {"job", "preview", "other"};
    static const char name[] = "smartlabeld_request_duration_seconds";
    int64_t count = 0;
    for (size_t i = 0; i <= METRICS_BUCKETS; i++) {
        count += metrics->times[kind].buckets[i];
        buf_printf(out, "%s_bucket{kind=\"%s\",le=\"", name, names[kind]);
        if (i < METRICS_BUCKETS)
            buf_printf(out, "%g", (double)bucket_us[i] / 1e6);
        buf_printf(out, "%s\"} %" PRId64 "\n", i < METRICS_BUCKETS ? "" : "+Inf", count);
    }
    buf_printf(out, "%s_sum{kind=\"%s\"} %.6f\n", name, names[kind],
               (double)metrics->times[kind].total_us / 1e6);
    buf_printf(out, "%s_count{kind=\"%s\"} %" PRId64 "\n", name, names[kind], count);
}

static void write_warnings(const struct metrics *metrics, struct buf *out)
{
    metrics_describe(out, "warnings_total", "counter", "Warnings of accepted jobs, by code.");
    const char *code = CONFIG_WARNINGS;
    for (size_t i = 0; i < CONFIG_WARNING_CODES; i++) {
        size_t length = strcspn(code, ",");
        buf_printf(out, "smartlabeld_warnings_total{code=\"%.*s\"} %" PRId64 "\n", (int)length,
                   code, metrics->warnings[i]);
        code += length + strspn(code + length, ", ");
    }
}

void metrics_write(struct metrics *metrics, const struct config *config, struct buf *out)
{
    pthread_mutex_lock(&metrics->lock);
    /* List every printer from the start: Prometheus sees a first increase only after a zero. */
    find_printer(metrics, "");
    for (size_t i = 0; i < config->printer_count; i++)
        find_printer(metrics, config->printers[i].name);
    write_printers(metrics->printers, metrics->printer_count, out);
    pthread_mutex_unlock(&metrics->lock);
    write_warnings(metrics, out);
    metrics_describe(out, "requests_total", "counter",
                     "HTTP requests answered, by class of status.");
    for (int i = 1; i < METRICS_CLASSES; i++)
        buf_printf(out, "smartlabeld_requests_total{status=\"%dxx\"} %" PRId64 "\n", i + 1,
                   metrics->answers[i]);
    metrics_describe(out, "request_duration_seconds", "histogram",
                     "Time from a request's last byte to its answer, without those that use wait.");
    for (enum metrics_kind kind = 0; kind < METRICS_KINDS; kind++)
        write_times(metrics, kind, out);
}
