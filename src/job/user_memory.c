#include "job/user_memory.h"

#include "base/mem.h"
#include "base/text.h"
#include "epc/packed_objects.h"

enum {
    BITS_MOST = 8192 /* the most user memory written; as hex it fits one ^FD (3072 bytes) */
};

static const char field[] = "tag.user";

bool user_memory_choose_default(struct job *job, struct errors *errors)
{
    const struct gs1_data *data = &job->data;
    const struct gs1_element *contents = gs1_find(data, "37") ? gs1_find(data, "02") : NULL;
    const struct gs1_element *chosen[] = {contents, contents ? gs1_find(data, "37") : NULL,
                                          gs1_main_date(data), gs1_net_weight(data),
                                          gs1_find(data, "10")};
    char *end = job->user;
    for (size_t i = 0; i < COUNT(chosen); i++)
        if (chosen[i])
            end = stpcpy(stpcpy(end, chosen[i]->code), " ");
    return job->user[0] ||
           errors_refuse(errors, field, "missing_ai",
                         "the job has no date, net weight or lot for user memory; give one, list "
                         "other AIs, or make tag.user false");
}

static bool refuse_absent(const struct job *job, const char *code, struct errors *errors)
{
    if (text_word_index(job->sscc_auto ? "00 21 90" : "21 90", code) >= 0)
        return errors_refuse(errors, field, "conflict",
                             "user memory takes (%s) only if the job gives its value; an identity "
                             "that is issued stands in the EPC, so leave it out here",
                             code);
    return errors_refuse(errors, field, "missing_ai",
                         "(%s) is to go into user memory, but the job does not give it", code);
}

bool user_memory_pick(const struct job *job, struct gs1_data *picked, struct errors *errors)
{
    bool valid = true;
    picked->count = 0;
    for (const char *rest = job->user; *rest;) {
        char code[AI_CODE_SIZE];
        rest = job_take_code(rest, code);
        const struct gs1_element *element = gs1_find(&job->data, code);
        if (!element || (job->sscc_auto && !strcmp(element->code, "00")))
            valid = refuse_absent(job, code, errors);
        else if (!gs1_find(picked, element->code))
            gs1_append(picked, element);
    }
    return valid;
}

bool user_memory_write(const struct job *job, struct buf *hex, struct errors *errors)
{
    struct gs1_data picked;
    if (!job->user[0])
        return true;
    if (!user_memory_pick(job, &picked, errors) || !gs1_is_valid(&picked) ||
        !packed_write(&picked, hex, field, errors))
        return false;
    return 4 * hex->length <= BITS_MOST ||
           errors_refuse(errors, field, "tag_too_small",
                         "this takes %zu bits of user memory, and at most %d are written; list "
                         "fewer AIs",
                         4 * hex->length, BITS_MOST);
}
