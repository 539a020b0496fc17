/* What a job's tags carry, and how each gets its identity. */
#ifndef LABEL_TAG_H
#define LABEL_TAG_H

#include "epc/attribute.h"
#include "epc/epc.h"
#include "job/job.h"
#include "job/numbering.h"

enum {
    TAG_CLAIM_SIZE = 80
};

/* Holds no allocated memory. */
struct tag_plan {
    enum issue_kind kind;
    /* The field that gave the identity, if the caller did; the daemon then issues none. */
    const char *own_field;
    char own[ISSUE_TEXT_SIZE];
    /* The field of an SSCC or a serialised GTIN that only the barcode has, and its claim. */
    const char *second_field;
    char second_claim[TAG_CLAIM_SIZE];
    struct attributes attributes; /* for ISSUE_SEQUENCE */
    /* Still without its issued part. The scheme is NULL for a label with no tag, and the family
     * too if that label has no identity. */
    struct epc epc;
};

/* Finds the scheme and the kind of identity. The job must outlive the plan. */
bool tag_choose(const struct job *job, struct tag_plan *tag, struct faults *faults);

/* The company prefix from the job or the config, if the tag needs one. Never a guess. */
bool tag_find_prefix(const struct job *job, const struct tag_plan *tag, const struct config *config,
                     struct job_setup *setup, struct faults *faults);

/* Puts the job's key and attributes into the plan. */
bool tag_fill(const struct job *job, const struct job_setup *setup, struct tag_plan *tag,
              struct faults *faults, struct faults *warnings);

/* The EPC of the label with that identity. */
bool tag_complete(const struct tag_plan *tag, const char *identity, struct epc *epc,
                  struct faults *faults);

/* The text that may be on record only once, whatever the scheme: the key and its serial. An
 * attribute serial stands there without its weight, so a weight never tells two cases apart.
 * This and the next are part of the stored format. */
void tag_claim(const struct epc *epc, char out[TAG_CLAIM_SIZE]);

/* The name of the counter that issues this plan's identities. */
void tag_counter(const struct tag_plan *tag, const struct job_setup *setup,
                 char out[TAG_CLAIM_SIZE]);

#endif
