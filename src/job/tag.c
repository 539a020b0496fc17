#include "job/tag.h"

#include "base/text.h"
#include "epc/hostname.h"

static void pick(const struct gs1_element *element, struct gs1_data *picked)
{
    if (element && element->value[0] && !gs1_find(picked, element->code))
        gs1_append(picked, element);
}

static bool is_identity(const struct tag_plan *tag, const char *code)
{
    const struct epc_family *family = tag->epc.family;
    return !strcmp(code, family->key) || (family->serial && !strcmp(code, family->serial)) ||
           (tag->kind == NUMBERING_SEQUENCE && !strcmp(code, "90"));
}

/* The attributes that the tag carries. The main date stands first, where DSGTIN+ looks for it. */
static bool pick_attributes(const struct job *job, const struct tag_plan *tag,
                            struct gs1_data *picked, struct errors *errors)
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
    for (const char *rest = job->ais; *rest;) {
        char code[AI_CODE_SIZE];
        rest = job_take_code(rest, code);
        const struct gs1_element *element = gs1_find(&job->data, code);
        /* A pattern such as 801n may stand for the key. */
        if (is_identity(tag, element ? element->code : code))
            continue;
        if (!element)
            valid = errors_refuse(errors, "tag.ais", "missing_ai",
                                  "(%s) is to go into the tag, but the job does not give it", code);
        pick(element, picked);
    }
    const struct gs1_element *date = gs1_main_date(picked);
    if (date)
        gs1_move(picked, (size_t)(date - picked->items), 0);
    return valid;
}

static bool fill_attribute_serial(const struct job *job, struct tag_plan *tag,
                                  struct errors *errors)
{
    struct gs1_data picked;
    bool valid = pick_attributes(job, tag, &picked, errors);
    for (size_t i = 0; i < picked.count; i++)
        valid &= attribute_set(&tag->attributes, &picked.items[i], errors);
    struct attributes trial = tag->attributes;
    TEXT_SET(trial.sequence, tag->own_field ? tag->own : "000*");
    const char *field = strlen(trial.sequence) > ATTRIBUTE_SEQUENCE_MIN ? tag->own_field
                        : trial.lot[0] ? gs1_find(&job->data, "10")->field
                                       : "tag.ais";
    char serial[ATTRIBUTE_SERIAL_SIZE];
    return attribute_encode(&trial, serial, field, errors) && valid;
}

/* A reader takes a serial that follows the guideline at its word, so that word must be true. */
static bool check_own_serial(const struct job *job, const struct tag_plan *tag,
                             struct errors *errors, struct errors *warnings)
{
    struct attributes attributes;
    if (!attribute_decode(tag->own, &attributes)) {
        if (!job->user[0])
            errors_add(
                warnings, tag->own_field, "own_serial",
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
            return errors_refuse(errors, tag->own_field, "conflict",
                                 "readers will unpack the serial \"%s\" as (%s)%s, but the barcode "
                                 "says (%s)%s; use a serial that ends in a letter or a digit",
                                 tag->own, read->code, read->value, printed->code, printed->value);
    }
    errors_add(warnings, tag->own_field, "own_serial",
               "the tag carries the serial \"%s\" as given, and readers will unpack it as an "
               "attribute serial",
               tag->own);
    return true;
}

/* For a dated scheme whose job has a date that cannot lead, or is not in the tag. plus_schemes.c
 * speaks of a job that has none. */
static bool check_lead_date(const struct job *job, const struct gs1_data *picked,
                            struct errors *errors)
{
    const struct gs1_element *harvest = gs1_find(&job->data, "7007");
    bool is_range = harvest && strlen(harvest->value) > 6;
    if (gs1_main_date(picked) || gs1_find(picked, "7006") ||
        (gs1_find(picked, "7007") && !is_range))
        return true;
    const struct gs1_element *date = gs1_main_date(&job->data);
    date = date ? date : gs1_find(&job->data, "7006");
    if (!date && is_range)
        return errors_refuse(
            errors, "tag.scheme", "missing_ai",
            "%s leads with one day, and (7007) is a range here; give one harvest day and list it "
            "in tag.ais, add another date, or use %s with tag.ais [\"7007\"]",
            job->scheme, job->scheme + 1);
    date = date ? date : harvest;
    return !date || errors_refuse(errors, "tag.scheme", "missing_ai",
                                  "%s needs a date in the tag, and (%s) is not among its "
                                  "attributes; list it in tag.ais, as in [\"%s\", \"10\"]",
                                  job->scheme, date->code, date->code);
}

bool tag_fill(const struct job *job, const struct job_setup *setup, struct tag_plan *tag,
              struct errors *errors, struct errors *warnings)
{
    struct epc *epc = &tag->epc;
    if (!epc->family)
        return true;
    epc->prefix_length = strlen(setup->prefix);
    TEXT_SET(epc->hostname, job->hostname);
    gs1_append(&epc->data, gs1_find(&job->data, epc->family->key));
    if (epc->family->serial_optional)
        pick(gs1_find(&job->data, epc->family->serial), &epc->data);
    if (tag->kind == NUMBERING_SEQUENCE)
        return fill_attribute_serial(job, tag, errors);
    if (tag->kind == NUMBERING_SERIAL && tag_is_attribute_scheme(epc->scheme))
        return check_own_serial(job, tag, errors, warnings);
    if (!tag_is_plus_scheme(epc->scheme))
        return true;
    struct gs1_data picked;
    bool valid = pick_attributes(job, tag, &picked, errors);
    for (size_t i = 0; i < picked.count; i++)
        gs1_append(&epc->data, &picked.items[i]);
    valid =
        valid && (!(epc->scheme->flags & SCHEME_DATED) || check_lead_date(job, &picked, errors));
    return (!job->hostname[0] || hostname_check(job->hostname, "tag.hostname", errors)) && valid;
}

bool tag_complete(const struct tag_plan *tag, const char *identity, struct epc *epc,
                  struct errors *errors)
{
    memcpy(epc, &tag->epc, offsetof(struct epc, data));
    gs1_copy(&epc->data, &tag->epc.data);
    const char *field = tag->own_field ? tag->own_field : "serial";
    char packed[ATTRIBUTE_SERIAL_SIZE];
    if (tag->kind == NUMBERING_NONE)
        return true;
    if (tag->kind == NUMBERING_SSCC)
        return TEXT_SET(epc->data.items[0].value, identity);
    if (tag->kind == NUMBERING_SEQUENCE) {
        struct attributes attributes = tag->attributes;
        TEXT_SET(attributes.sequence, identity);
        if (!attribute_encode(&attributes, packed, field, errors))
            return false;
        identity = packed;
    }
    if (!gs1_add(&epc->data, epc->family->serial, identity, field, errors))
        return false;
    gs1_move(&epc->data, epc->data.count - 1, 1);
    return true;
}

void tag_own_claims(const struct tag_plan *tag, struct claims *claims)
{
    struct epc epc;
    claims->count = tag->others.count;
    memcpy(claims->items, tag->others.items, claims->count * sizeof *claims->items);
    if (!tag->own_field || !tag_complete(tag, tag->own, &epc, NULL))
        return;
    struct claim *claim = &claims->items[claims->count++];
    claim->field = tag->own_field;
    claims_write(&epc, claim->text);
}

void tag_counter(const struct tag_plan *tag, const struct job_setup *setup,
                 char out[CLAIMS_TEXT_SIZE])
{
    const struct attributes *attributes = &tag->attributes;
    if (tag->kind == NUMBERING_SSCC) {
        stpcpy(stpcpy(out, "00"), setup->prefix);
        return;
    }
    char *end = claims_write_key(&tag->epc, out);
    if (tag->kind == NUMBERING_SEQUENCE)
        stpcpy(stpcpy(stpcpy(stpcpy(end, attributes->date_ai), attributes->date), " "),
               attributes->lot);
    else
        stpcpy(end, tag->kind == NUMBERING_STEP_ONE ? "step" : "serial");
}
