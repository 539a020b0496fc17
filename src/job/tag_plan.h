/* Plans what a job's tags carry, and how each label gets its identity. Call tag_choose(),
 * tag_find_prefix() and tag_fill() once for a job, and then tag_complete() for each label. */
#ifndef JOB_TAG_PLAN_H
#define JOB_TAG_PLAN_H

#include "epc/attribute_serial.h"
#include "epc/epc.h"
#include "job/claims.h"
#include "job/job.h"
#include "job/numbering.h"

/* What all tags of a job have in common. It holds no allocated memory, so it needs no freeing. */
struct tag_plan {
    enum numbering_kind kind;
    /* The request field that gave the identity in `own`; NULL if the daemon issues identities. */
    const char *own_field;
    char own[NUMBERING_TEXT_SIZE];
    struct attributes attributes; /* the date, weight and lot, if `kind` is NUMBERING_SEQUENCE */
    /* The EPC without its serial or issued SSCC. epc.scheme is NULL for a label with no tag, and so
     * is epc.family if that label has no identity either. */
    struct epc epc;
    struct claims others; /* identities that are in the barcode but not in the tag */
};

/* Whether the scheme is sgtin-198, whose serial can pack attributes. `scheme` may be NULL. */
static inline bool tag_is_attribute_scheme(const struct epc_scheme *scheme)
{
    return scheme && !strcmp(scheme->name, "sgtin-198");
}

static inline bool tag_is_plus_scheme(const struct epc_scheme *scheme)
{
    return scheme && scheme->flags & SCHEME_PLUS;
}

/* Whether the job's tags have a Sequence: `scheme` is sgtin-198, and the job gives no serial. */
bool tag_has_sequence(const struct job *job, const struct epc_scheme *scheme);

/* Finds the scheme and the kind of identity. The job must outlive the plan. */
bool tag_choose(const struct job *job, struct tag_plan *tag, struct errors *errors);

/* Sets setup->prefix from the job or the config, if the tag needs one. It is never guessed. */
bool tag_find_prefix(const struct job *job, const struct tag_plan *tag, const struct config *config,
                     struct job_setup *setup, struct errors *errors);

/* Puts the job's GS1 key, and the attributes that go into the tag (date, weight, lot), in `tag`. */
bool tag_fill(const struct job *job, const struct job_setup *setup, struct tag_plan *tag,
              struct errors *errors, struct errors *warnings);

/* Fills `epc` with the complete EPC of the label that has this identity. */
bool tag_complete(const struct tag_plan *tag, const char *identity, struct epc *epc,
                  struct errors *errors);

/* Lists every identity that the request gave, in the tag or in the barcode. */
void tag_own_claims(const struct tag_plan *tag, struct claims *claims);

/* Writes the name of the store's counter for this plan's identities. The name must never change. */
void tag_counter(const struct tag_plan *tag, const struct job_setup *setup,
                 char out[CLAIMS_TEXT_SIZE]);

#endif
