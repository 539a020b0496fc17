/* Counters since the daemon started, written in Prometheus's text format. Private to src/api. */
#ifndef API_METRICS_H
#define API_METRICS_H

#include <pthread.h>

#include "store/db/event.h"

enum {
    METRICS_BUCKETS = 12,
    METRICS_CLASSES = 5
};

/* Each kind of request has its own histogram of durations. */
enum metrics_kind {
    METRICS_JOB,
    METRICS_PREVIEW,
    METRICS_OTHER,
    METRICS_KINDS
};

struct metrics {
    pthread_mutex_t lock; /* guards `printers`, which the thread `store-write` updates */
    struct metrics_printer *printers;
    size_t printer_count;
    int64_t answers[METRICS_CLASSES];
    int64_t warnings[CONFIG_WARNING_CODES];
    struct {
        int64_t buckets[METRICS_BUCKETS + 1];
        int64_t total_us;
    } times[METRICS_KINDS];
};

/* The caller must have zeroed the struct. */
void metrics_init(struct metrics *metrics);
void metrics_destroy(struct metrics *metrics);

void metrics_count_events(struct metrics *metrics, const struct event *events, size_t count);

/* These three run on the HTTP thread. `us` is in microseconds; if negative, it is not recorded. */
void metrics_count_request(struct metrics *metrics, enum metrics_kind kind, unsigned status,
                           int64_t us);
void metrics_count_warning(struct metrics *metrics, const char *code);
void metrics_write(struct metrics *metrics, const struct config *config, struct buf *out);

/* Adds the HELP and TYPE lines of smartlabeld_NAME. */
void metrics_describe(struct buf *out, const char *name, const char *type, const char *help);

/* Adds a sample of smartlabeld_NAME, with the Prometheus labels `printer` and (if set) `state`. */
void metrics_write_sample(struct buf *out, const char *name, const char *printer, const char *state,
                          int64_t value);

#endif
