/* A job as its caller gave it, with spellings made uniform and no default filled in. */
#ifndef LABEL_JOB_H
#define LABEL_JOB_H

#include "config/config.h"
#include "gs1/data.h"
#include "gs1/link.h"

enum {
    JOB_ID_SIZE = 129,
    JOB_NAME_SIZE = 65, /* of a template or a text */
    JOB_TEXT_MAX = 1024,
    JOB_TEXTS_MAX = 64,
    JOB_QUANTITY_MAX = 10000,
    JOB_NO_FILTER = -1,
};

enum job_lock {
    LOCK_NONE,
    LOCK_PASSWORD,
    LOCK_PERMANENT
};

struct job_text {
    char name[JOB_NAME_SIZE];
    char *value;
};

/* "" or 0 is absent. */
struct job {
    char id[JOB_ID_SIZE];
    char printer[CONFIG_NAME_SIZE];
    char template[JOB_NAME_SIZE];
    int dpi;
    int quantity;
    int expires_in;
    int prefix_length;
    int sscc_auto; /* data then holds an SSCC of zeros in its place */
    char sequence[31];
    int add_sequence;
    int add_serial;
    char scheme[16];
    int ais_given;
    char ais[GS1_ELEMENTS_MAX * AI_CODE_SIZE]; /* each followed by a space */
    int filter;
    int step;
    char hostname[LINK_HOST_SIZE];
    int lock;
    struct job_text *texts; /* sorted by name */
    size_t text_count;
    struct gs1_data data; /* in the barcode's order */
};

/* What the config added to a job. It is stored, so that a later config changes no label. */
struct job_setup {
    char template[JOB_NAME_SIZE];
    int dpi;
    char prefix[13]; /* the GS1 Company Prefix, if the tag needs it */
};

void job_init(struct job *job);
void job_free(struct job *job);

/* Copies the value. False if the job has that text already. */
bool job_add_text(struct job *job, const char *name, const char *value);

/* "" if there is none. */
const char *job_text(const struct job *job, const char *name);

/* The job's facts, without its id, as one compact string. Two jobs are the same job when these
 * are equal. This is part of the stored format. */
void job_write_facts(const struct job *job, struct buf *out);

/* Fills an empty job. */
bool job_read_facts(const char *facts, struct job *job);

#endif
