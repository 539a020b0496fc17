#include "job/tag.h"

#include "base/text.h"
#include "epc/hostname.h"

static bool is_attribute_scheme(const struct epc_scheme *scheme)
{
    return scheme && !strcmp(scheme->name, "sgtin-198");
}

static bool is_plus_scheme(const struct epc_scheme *scheme)
{
    return scheme && scheme->flags & SCHEME_PLUS;
}

/* A label with no tag still has an identity if its barcode has an SSCC or a serialised GTIN. */
static bool choose_without_tag(const struct job *job, struct tag_plan *tag, struct faults *faults)
{
    if (gs1_find(&job->data, "00"))
        tag->epc.family = scheme_family_by_name("sscc");
    else if (gs1_find(&job->data, "01") && (gs1_find(&job->data, "21") || job->add_serial))
        tag->epc.family = scheme_family_by_name("sgtin");
    return job->data.count || faults_add(faults, "gtin", "required",
                                         "the barcode has no data; give gtin, sscc or gs1");
}

static bool choose_scheme(const struct job *job, struct tag_plan *tag, struct faults *faults)
{
    identity_start(&tag->epc, NULL);
    if (!strcmp(job->scheme, "none"))
        return choose_without_tag(job, tag, faults);
    const struct epc_scheme *scheme =
        job->scheme[0] ? scheme_by_name(job->scheme) : scheme_default(identity_family(&job->data));
    if (!scheme)
        return faults_add(faults, "gtin", "required",
                          "the job has no key for its tag; give gtin or sscc");
    const char *key = scheme->family->key;
    if (!key)
        return faults_add(faults, "tag.scheme", "wrong_scheme",
                          "%s has no GS1 key, so no barcode could agree with it", scheme->name);
    if (!gs1_find(&job->data, key))
        return faults_add(faults, "tag.scheme", "wrong_scheme",
                          "%s needs (%s) %s, which the job does not give", scheme->name, key,
                          ai_find(key)->title);
    identity_start(&tag->epc, scheme);
    tag->epc.filter =
        job->filter == JOB_NO_FILTER ? identity_default_filter(scheme->family) : job->filter;
    return true;
}

static void set_own(struct tag_plan *tag, const char *field, const char *identity)
{
    tag->own_field = field;
    TEXT_SET(tag->own, identity);
}

/* Guideline section 7: an AI 90 in the barcode is the tag's Sequence, and must match it. */
static bool choose_sequence(const struct job *job, struct tag_plan *tag, struct faults *faults)
{
    tag->kind = job->step == 1 ? ISSUE_STEP_ONE : ISSUE_SEQUENCE;
    const struct gs1_element *printed = gs1_find(&job->data, "90");
    if (printed && printed->value[0] && job->sequence[0] &&
        strcmp(printed->value, job->sequence) != 0)
        return faults_add(faults, "sequence", "conflict",
                          "the Sequence is \"%s\" here but \"%s\" in %s; give one value",
                          job->sequence, printed->value, printed->field);
    if (job->sequence[0])
        set_own(tag, "sequence", job->sequence);
    else if (printed && printed->value[0])
        set_own(tag, printed->field, printed->value);
    else if (job->step == 2)
        return faults_add(faults, "sequence", "required",
                          "step two needs the Sequence that step one put into the tag");
    return !tag->own_field || attribute_check_sequence(tag->own, tag->own_field, faults);
}

static bool choose_identity(const struct job *job, struct tag_plan *tag, struct faults *faults)
{
    const struct epc_family *family = tag->epc.family;
    if (!family)
        return true;
    const struct gs1_element *key = gs1_find(&job->data, family->key);
    if (!strcmp(family->key, "00") && job->sscc_auto) {
        tag->kind = ISSUE_SSCC;
        return true;
    }
    if (!family->serial || family->serial_optional) {
        set_own(tag, key->field, "");
        return true;
    }
    const struct gs1_element *serial = gs1_find(&job->data, family->serial);
    if (!serial && is_attribute_scheme(tag->epc.scheme))
        return choose_sequence(job, tag, faults);
    tag->kind = ISSUE_SERIAL;
    if (serial)
        set_own(tag, serial->field, serial->value);
    return true;
}

static void find_second_identity(const struct job *job, struct tag_plan *tag)
{
    static const char *const names[] = {"sscc", "sgtin"};
    for (size_t i = 0; i < 2; i++) {
        struct epc epc;
        identity_start(&epc, NULL);
        epc.family = scheme_family_by_name(names[i]);
        const char *code = epc.family->serial ? epc.family->serial : epc.family->key;
        const struct gs1_element *element = gs1_find(&job->data, code);
        if (epc.family == tag->epc.family || !element || !gs1_find(&job->data, epc.family->key))
            continue;
        gs1_copy(&epc.data, &job->data);
        tag_claim(&epc, tag->second_claim);
        tag->second_field = element->field;
    }
}

/* Refuses each option that would have no effect: the caller expects one. */
static bool check_options(const struct job *job, const struct tag_plan *tag, struct faults *faults)
{
    static const char needs_sequence[] = "needs an sgtin-198 tag whose serial the daemon builds";
    const struct epc_scheme *scheme = tag->epc.scheme;
    const struct epc_family *family = tag->epc.family;
    bool has_sequence = tag->kind == ISSUE_SEQUENCE || tag->kind == ISSUE_STEP_ONE;
    bool has_serial = family && family->serial && !strcmp(family->serial, "21");
    bool hosted = scheme && scheme->flags & SCHEME_HOSTED;
    const struct {
        bool is_wrong;
        const char *field;
        const char *cause;
    } rules[] = {
        {job->sequence[0] && !has_sequence, "sequence", needs_sequence},
        {job->step && !has_sequence, "tag.step", needs_sequence},
        {job->add_sequence && !has_sequence, "barcode.add", needs_sequence},
        {job->add_serial && !has_serial, "barcode.add", "needs a tag with a serial (21)"},
        {job->sscc_auto && tag->kind != ISSUE_SSCC, "sscc",
         "as \"auto\" needs an SSCC scheme, or none"},
        {job->ais[0] && tag->kind != ISSUE_SEQUENCE && !is_plus_scheme(scheme), "tag.ais",
         "needs a tag that carries attributes: a + scheme, or sgtin-198 without serial or step 1"},
        {job->hostname[0] && !hosted, "tag.hostname", "needs a ++ scheme, such as sgtin++"},
        {job->lock && !scheme, "tag.lock", "needs a tag"},
        {job->lock && job->step == 1, "tag.lock", "would keep step two from writing the tag"},
    };
    bool valid = true;
    for (size_t i = 0; i < sizeof rules / sizeof *rules; i++)
        if (rules[i].is_wrong)
            valid = faults_add(faults, rules[i].field, "conflict",
                               "%s %s; leave it out, or change the tag", rules[i].field,
                               rules[i].cause);
    if (hosted && !job->hostname[0])
        valid =
            faults_add(faults, "tag.hostname", "required",
                       "%s carries a host name; give one, such as id.example.com", scheme->name);
    const char *shared = tag->own_field ? tag->own_field : tag->second_field;
    if (shared && job->quantity > 1)
        valid = faults_add(faults, "quantity", "conflict",
                           "%d labels would share the one identity given in %s; send a job for "
                           "each, or let the daemon issue them",
                           job->quantity, shared);
    return valid;
}

bool tag_choose(const struct job *job, struct tag_plan *tag, struct faults *faults)
{
    memset(tag, 0, offsetof(struct tag_plan, epc));
    if (!choose_scheme(job, tag, faults) || !choose_identity(job, tag, faults))
        return false;
    find_second_identity(job, tag);
    return check_options(job, tag, faults);
}

/* An issued SSCC takes the prefix of the goods if that is one of ours, else our first. */
static bool find_sscc_prefix(const struct job *job, const struct config *config,
                             struct job_setup *setup, struct faults *faults)
{
    const char *item = gs1_trade_item(&job->data);
    const char *prefix = item ? config_prefix(config, item + 1) : NULL;
    if (!prefix && config->company_prefixes.count)
        prefix = config->company_prefixes.items[0];
    if (!prefix)
        return faults_add(faults, "sscc", "no_prefix",
                          "\"auto\" needs your GS1 Company Prefix; set company_prefixes under "
                          "[site] in the config file, or give the 18 digits");
    return TEXT_SET(setup->prefix, prefix);
}

bool tag_find_prefix(const struct job *job, const struct tag_plan *tag, const struct config *config,
                     struct job_setup *setup, struct faults *faults)
{
    if (tag->kind == ISSUE_SSCC)
        return find_sscc_prefix(job, config, setup, faults);
    if (!tag->epc.scheme)
        return true;
    const struct gs1_element *key = gs1_find(&job->data, tag->epc.family->key);
    if (!key->value[0])
        return false;
    size_t length = (size_t)job->prefix_length;
    if (!identity_find_prefix(tag->epc.family, key, config, !is_plus_scheme(tag->epc.scheme),
                              &length, faults))
        return false;
    const char *digits = identity_prefix_start(tag->epc.family, key->value);
    if (strlen(digits) <= length)
        return faults_add(faults, key->field, "bad_prefix",
                          "\"%s\" must go on after its %zu digits of company prefix", key->value,
                          length);
    return text_copy(setup->prefix, sizeof setup->prefix, digits, length);
}

static void pick(const struct gs1_element *element, struct gs1_data *picked)
{
    if (element && element->value[0] && !gs1_find(picked, element->code))
        gs1_append(picked, element);
}

/* The attributes that the tag carries. The main date stands first, where DSGTIN+ looks for it. */
static bool pick_attributes(const struct job *job, const struct tag_plan *tag,
                            struct gs1_data *picked, struct faults *faults)
{
    const struct epc_family *family = tag->epc.family;
    bool valid = true;
    picked->count = 0;
    if (!job->ais_given && !strcmp(family->key, "01"))
        pick(gs1_net_weight(&job->data), picked);
    if (!job->ais_given && family->serial && !strcmp(family->serial, "21")) {
        pick(gs1_find(&job->data, "10"), picked);
        pick(gs1_main_date(&job->data), picked);
    }
    for (const char *at = job->ais; *at; at = strchr(at, ' ') + 1) {
        char code[AI_CODE_SIZE];
        text_copy(code, sizeof code, at, strcspn(at, " "));
        const struct gs1_element *element = gs1_find(&job->data, code);
        bool is_identity = !strcmp(code, family->key) ||
                           (family->serial && !strcmp(code, family->serial)) ||
                           (tag->kind == ISSUE_SEQUENCE && !strcmp(code, "90"));
        if (!is_identity && !element)
            valid = faults_add(faults, "tag.ais", "missing_ai",
                               "(%s) is to go into the tag, but the job does not give it", code);
        if (!is_identity)
            pick(element, picked);
    }
    const struct gs1_element *date = gs1_main_date(picked);
    if (date)
        gs1_move(picked, (size_t)(date - picked->items), 0);
    return valid;
}

static bool fill_attribute_serial(const struct job *job, struct tag_plan *tag,
                                  struct faults *faults)
{
    struct gs1_data picked;
    bool valid = pick_attributes(job, tag, &picked, faults);
    for (size_t i = 0; i < picked.count; i++)
        valid &= attribute_set(&tag->attributes, &picked.items[i], faults);
    struct attributes trial = tag->attributes;
    TEXT_SET(trial.sequence, tag->own_field ? tag->own : "000*");
    const char *field = strlen(trial.sequence) > ATTRIBUTE_SEQUENCE_MIN ? tag->own_field
                        : trial.lot[0] ? gs1_find(&job->data, "10")->field
                                       : "tag.ais";
    char serial[ATTRIBUTE_SERIAL_SIZE];
    return attribute_encode(&trial, serial, field, faults) && valid;
}

/* A reader takes a serial that follows the guideline at its word, so that word must be true. */
static bool check_own_serial(const struct job *job, const struct tag_plan *tag,
                             struct faults *faults, struct faults *warnings)
{
    struct attributes attributes;
    if (!attribute_decode(tag->own, &attributes)) {
        faults_add(warnings, tag->own_field, "own_serial",
                   "the tag carries the serial \"%s\" as given, with no date, weight or lot; use "
                   "tag.scheme \"dsgtin+\" or \"sgtin+\" to carry both",
                   tag->own);
        return true;
    }
    struct gs1_data packed;
    packed.count = 0;
    attribute_to_data(&attributes, &packed);
    for (size_t i = 0; i < packed.count; i++) {
        const struct gs1_element *read = &packed.items[i];
        const struct gs1_element *printed = gs1_counterpart(&job->data, read);
        if (printed && !gs1_agree(printed, read))
            return faults_add(faults, tag->own_field, "conflict",
                              "readers will unpack the serial \"%s\" as (%s)%s, but the barcode "
                              "says (%s)%s; use a serial that ends in a letter or a digit",
                              tag->own, read->code, read->value, printed->code, printed->value);
    }
    faults_add(warnings, tag->own_field, "own_serial",
               "the tag carries the serial \"%s\" as given, and readers will unpack it as an "
               "attribute serial",
               tag->own);
    return true;
}

bool tag_fill(const struct job *job, const struct job_setup *setup, struct tag_plan *tag,
              struct faults *faults, struct faults *warnings)
{
    struct epc *epc = &tag->epc;
    if (!epc->family)
        return true;
    epc->prefix_length = strlen(setup->prefix);
    TEXT_SET(epc->hostname, job->hostname);
    gs1_append(&epc->data, gs1_find(&job->data, epc->family->key));
    if (epc->family->serial_optional)
        pick(gs1_find(&job->data, epc->family->serial), &epc->data);
    if (tag->kind == ISSUE_SEQUENCE)
        return fill_attribute_serial(job, tag, faults);
    if (tag->kind == ISSUE_SERIAL && is_attribute_scheme(epc->scheme))
        return check_own_serial(job, tag, faults, warnings);
    if (!is_plus_scheme(epc->scheme))
        return true;
    struct gs1_data picked;
    bool valid = pick_attributes(job, tag, &picked, faults);
    for (size_t i = 0; i < picked.count; i++)
        gs1_append(&epc->data, &picked.items[i]);
    return (!job->hostname[0] || hostname_check(job->hostname, "tag.hostname", faults)) && valid;
}

bool tag_complete(const struct tag_plan *tag, const char *identity, struct epc *epc,
                  struct faults *faults)
{
    memcpy(epc, &tag->epc, offsetof(struct epc, data));
    gs1_copy(&epc->data, &tag->epc.data);
    const char *field = tag->own_field ? tag->own_field : "serial";
    char packed[ATTRIBUTE_SERIAL_SIZE];
    if (tag->kind == ISSUE_NONE)
        return true;
    if (tag->kind == ISSUE_SSCC)
        return TEXT_SET(epc->data.items[0].value, identity);
    if (tag->kind == ISSUE_SEQUENCE) {
        struct attributes attributes = tag->attributes;
        TEXT_SET(attributes.sequence, identity);
        if (!attribute_encode(&attributes, packed, field, faults))
            return false;
        identity = packed;
    }
    if (!gs1_add(&epc->data, epc->family->serial, identity, field, faults))
        return false;
    gs1_move(&epc->data, epc->data.count - 1, 1);
    return true;
}

static char *write_key(const struct epc *epc, char *out)
{
    const char *code = epc->family->key;
    return stpcpy(stpcpy(stpcpy(out, code), gs1_value(&epc->data, code)), " ");
}

void tag_claim(const struct epc *epc, char out[TAG_CLAIM_SIZE])
{
    char *end = write_key(epc, out);
    const char *serial = epc->family->serial ? gs1_value(&epc->data, epc->family->serial) : "";
    struct attributes attributes;
    if (!strcmp(epc->family->key, "01") && attribute_decode(serial, &attributes)) {
        attributes.weight[0] = '\0';
        attribute_encode(&attributes, end, "", NULL);
    } else {
        stpcpy(end, serial);
    }
}

void tag_counter(const struct tag_plan *tag, const struct job_setup *setup,
                 char out[TAG_CLAIM_SIZE])
{
    const struct attributes *attributes = &tag->attributes;
    if (tag->kind == ISSUE_SSCC) {
        stpcpy(stpcpy(out, "00"), setup->prefix);
        return;
    }
    char *end = write_key(&tag->epc, out);
    if (tag->kind == ISSUE_SEQUENCE)
        stpcpy(stpcpy(stpcpy(stpcpy(end, attributes->date_ai), attributes->date), " "),
               attributes->lot);
    else
        stpcpy(end, tag->kind == ISSUE_STEP_ONE ? "step" : "serial");
}
