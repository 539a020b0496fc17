/* A job as its caller and its product gave it, with spellings made uniform, its dates, lot and net
 * weight worked out, and no default of the config filled in. */
#ifndef JOB_JOB_H
#define JOB_JOB_H

#include "config/config.h"
#include "gs1/data.h"
#include "gs1/digital_link.h"

enum {
    JOB_ID_SIZE = 129,
    JOB_NAME_SIZE = 65, /* of a template, a text, a SKU or a pallet */
    JOB_TEXT_MAX = 1024,
    JOB_TEXTS_MAX = 64,
    JOB_META_MAX = 16,
    JOB_WEIGHT_SIZE = 24,
    JOB_QUANTITY_MAX = 10000,
    JOB_COPIES_MAX = 3,
    JOB_NO_FILTER = -1,
    JOB_CODES_SIZE = GS1_ELEMENTS_MAX * AI_CODE_SIZE, /* of AIs, each followed by a space */
};

/* A barcode's split is one of these, or the AIs at which a symbol starts. */
#define JOB_SPLIT_NONE "none"
#define JOB_SPLIT_AUTO "auto"

enum job_lock {
    LOCK_NONE,
    LOCK_PASSWORD,
    LOCK_PERMANENT,
    LOCK_PERMANENT_ALL, /* for chips that lock only as a whole */
};

struct job_text {
    char name[JOB_NAME_SIZE];
    char *value;
};

struct job_texts {
    struct job_text *items; /* sorted by name */
    size_t count;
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
    char split[JOB_CODES_SIZE];
    char scheme[16];
    int ais_given;
    char ais[JOB_CODES_SIZE];
    char user[JOB_CODES_SIZE]; /* the AIs for user memory */
    int filter;
    int step;
    char hostname[LINK_HOST_SIZE];
    int lock;
    int write; /* an enum epc_write */
    int copies;
    char sku[JOB_NAME_SIZE];
    char pallet[JOB_NAME_SIZE];
    char weight[JOB_WEIGHT_SIZE]; /* what the scale showed, with its unit */
    char tare[JOB_WEIGHT_SIZE];   /* what was taken off that */
    struct job_texts texts;
    struct job_texts meta;
    /* A digest of the request, if the facts depend on the day or on the catalogue; else 0. */
    int64_t request;
    struct errors warnings; /* from reading it; they are none of its facts */
    struct gs1_data data;   /* in the barcode's order */
};

/* What the config added to a job. It is stored, so that a later config changes no label. */
struct job_setup {
    char template[JOB_NAME_SIZE];
    int dpi;
    char prefix[13]; /* the GS1 Company Prefix, if the tag needs it */
};

/* An empty job, which job_free() releases. */
struct job *job_new(void);
void job_free(struct job *job);

/* With their copies. */
static inline int job_label_count(const struct job *job)
{
    return job->quantity * (1 + job->copies);
}

/* Copies the value. False if there is a text of that name already. */
bool job_add_text(struct job_texts *texts, const char *name, const char *value);

/* "" if there is none. */
const char *job_text(const struct job_texts *texts, const char *name);

/* Copies the first AI of a list such as job->ais, and gives the rest of the list. */
const char *job_take_code(const char *list, char code[AI_CODE_SIZE]);

/* The barcode of the label with that identity and serial: the job's data with its issued SSCC, and
 * with what barcode.add asks for. */
bool job_make_barcode(const struct job *job, const char *identity, const char *serial,
                      struct gs1_data *data, struct errors *errors);

/* The job's facts, without its id, as one compact string. Two jobs are the same job when these
 * are equal. This is part of the stored format. */
void job_write_facts(const struct job *job, struct buf *out);

/* Adds what stands in the facts of each job, and no other, that has this value: under that name in
 * its meta, or with name NULL as its SKU. */
void job_write_term(const char *name, const char *value, struct buf *out);

/* Whether the facts have each of such marks, which each end in a NUL. */
bool job_has_terms(const char *facts, const struct buf *terms);

/* Fills an empty job. */
bool job_read_facts(const char *facts, struct job *job);

#endif
