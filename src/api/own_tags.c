#include "api/own_tags.h"

#include "epc/scan_or_tag_reading.h"
#include "store/query/label_by_scan.h"

/* A dump_owner callback that saves the EPC's claim, to be looked up later, and returns false. */
static bool note_claim(const struct epc *epc, const void *context)
{
    const struct request *request = context;
    char claim[CLAIMS_TEXT_SIZE];
    if (epc->family->key) {
        claims_write(epc, claim);
        buf_add(&request->context->tag_claims, claim, strlen(claim) + 1);
    }
    return false;
}

void own_tags_note(struct request *request, const char *text)
{
    struct reading reading;
    struct dump_owner noter = {note_claim, request};
    if (text)
        reading_parse_owned(text, READING_ITEM, noter, &reading, "", NULL, NULL);
}

static void on_lookup_failure(struct request *request)
{
    buf_free(&request->context->tag_claims);
    request->context->after_tag_claims(request);
}

void own_tags_look_up(struct request *request, store_call_done *done)
{
    struct request_context *context = request->context;
    context->after_tag_claims = done;
    if (context->tag_claims.length)
        store_call_refresh(request, TASK(label_by_scan_keep_issued, &context->tag_claims), done,
                           on_lookup_failure);
    else
        done(request);
}

static bool is_own(const struct epc *epc, const void *context)
{
    const struct request *request = context;
    const struct buf *issued = &request->context->tag_claims;
    char claim[CLAIMS_TEXT_SIZE];
    if (!epc->family->key)
        return false;
    claims_write(epc, claim);
    for (size_t at = 0; at < issued->length; at += strlen(issued->data + at) + 1)
        if (!strcmp(issued->data + at, claim))
            return true;
    return reading_has_own_prefix(epc, request->config);
}

struct dump_owner own_tags_owner(const struct request *request)
{
    return (struct dump_owner){is_own, request};
}
