/* A libFuzzer target for each parser. FUZZ_TARGET names the one to run. Beyond not crashing, each
 * checks what must hold for whatever it accepts. */
#include <assert.h>
#include <stdlib.h>

#include "api/masks.h"
#include "api/match.h"
#include "api/translate.h"
#include "api/view.h"
#include "base/mem.h"
#include "base/utf8.h"
#include "epc/reading.h"
#include "gs1/parse.h"
#include "input/job_input.h"
#include "label/planner.h"
#include "picture/drawing.h"
#include "printer/probe.h"
#include "printer/proof.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static struct site *stock_site(void)
{
    static struct site *site;
    struct faults faults = {0};
    if (!site)
        site = site_load(NULL, &faults);
    return site;
}

static size_t count_of(const char *text, const char *word)
{
    size_t count = 0;
    for (; (text = strstr(text, word)); text++)
        count++;
    return count;
}

/* An accepted job is one label, and comes back from its stored facts as the same label. */
static void check_accepted(struct plan *plan, const struct buf *zpl)
{
    assert(count_of(zpl->data, "^XA") == 1 && count_of(zpl->data, "^XZ") == 1 &&
           !strchr(zpl->data, '~'));
    struct buf facts = {0};
    struct job_record restored = {.plan = planner_new(plan->site)};
    job_write_facts(&plan->job, &facts);
    bool is_read = job_read_facts(facts.data, &restored.plan->job);
    assert(is_read);
    restored.plan->setup = plan->setup;
    planner_restore(restored.plan);
    assert(restored.plan->template);
    records_make_specimen(&restored, true);
    char hex[BITS_HEX_SIZE];
    bits_to_hex(&restored.labels->epc, hex);
    assert(strstr(zpl->data, hex));
    cJSON_Delete(view_found_label(&restored, restored.labels));
    records_free(&restored);
    buf_free(&facts);
}

static void fuzz_job(struct buf *input, struct faults *faults)
{
    cJSON *json = input_parse(input, faults);
    struct plan *plan = planner_new(stock_site());
    struct buf zpl = {0};
    if (json && job_input_read(json, NULL, &plan->job, faults) && planner_check(plan, faults, &zpl))
        check_accepted(plan, &zpl);
    else
        assert(faults->count);
    buf_free(&zpl);
    planner_free(plan);
    cJSON_Delete(json);
}

static void fuzz_elements(struct buf *input, struct faults *faults)
{
    struct gs1_data data = {0};
    struct gs1_data again = {0};
    struct buf text = {0};
    if (!gs1_parse(input->data, &data, "gs1", faults))
        return;
    gs1_check_exclusions(&data, faults);
    gs1_check_partners(&data, faults);
    gs1_write_bracketed(data.items, data.count, &text);
    bool is_read = gs1_parse(text.data, &again, "gs1", faults);
    assert(is_read && again.count == data.count);
    for (size_t i = 0; i < data.count; i++)
        assert(!strcmp(data.items[i].value, again.items[i].value));
    buf_free(&text);
}

/* The input is tried as bits, as text, and as the JSON of each route that reads tags. */
static void fuzz_epc(struct buf *input, struct faults *faults)
{
    struct bits bits = {0};
    struct reading reading;
    for (size_t i = 0; i < input->length && i < BITS_MAX / 8; i++)
        bits_put(&bits, (unsigned char)input->data[i], 8);
    if (epc_decode(&bits, &reading.epc, "", NULL) ||
        (reading_parse(input->data, &reading, "", NULL) && reading.epc.scheme)) {
        bool is_stable =
            epc_encode(&reading.epc, &bits, "", NULL) && epc_decode(&bits, &reading.epc, "", NULL);
        assert(is_stable || bits.length > BITS_MAX);
    }
    cJSON *json = input_parse(input, NULL);
    cJSON *(*const routes[])(cJSON *, const struct config *,
                             struct faults *) = {translate_answer, match_answer, masks_answer};
    for (size_t i = 0; json && i < COUNT(routes); i++) {
        cJSON *answer = routes[i](json, &stock_site()->config, faults);
        assert(!answer == (faults->count > 0));
        cJSON_Delete(answer);
        faults_free(faults);
    }
    cJSON_Delete(json);
}

static void fuzz_template(struct buf *input, struct faults *faults)
{
    struct template template = {.name = "t"};
    struct site site = {.templates = &template, .template_count = 1, .references = 1};
    if (utf8_convert(input) && template_parse(input->data, &template, "t", faults)) {
        struct plan *plan = planner_new(&site);
        struct buf zpl = {0};
        job_read_facts("0110614141234568\03617210720\0363102001250\03610A<1\036tt\036c7\036Ta=two "
                       "\\ words\n\u00E9 ~^\036",
                       &plan->job);
        planner_check(plan, faults, &zpl);
        buf_free(&zpl);
        planner_free(plan);
    }
    template_free(&template);
}

static void fuzz_picture(struct buf *input, struct faults *faults)
{
    struct buf png = {0};
    struct buf skipped = {0};
    /* A small label keeps each run short; the input may still set its own size. */
    struct buf zpl = {0};
    buf_printf(&zpl, "^PW200^LL200%s", input->data);
    bool is_drawn = picture_draw(zpl.data, 203, NULL, &png, &skipped, faults);
    assert(is_drawn && !strpbrk(buf_text(&skipped), "\r\n"));
    buf_free(&zpl);
    buf_free(&png);
    buf_free(&skipped);
}

static void fuzz_replies(struct buf *input, struct faults *faults)
{
    struct probe probe = {.deadline = 1};
    struct proof proof = {.attempt = "1", .pc = 0x0800, .epc = "3000"};
    struct reply reply;
    size_t at = 0;
    for (size_t length; (length = status_read(input->data + at, input->length - at, &reply));
         at += length) {
        assert(at + length <= input->length);
        probe_hear(&probe, &reply, 0);
        if (reply.kind >= REPLY_EPC && proof_hear(&proof, &reply))
            assert(proof.outcome.state == LABEL_VOID || proof.outcome.tid[0]);
    }
    assert(input->length - at <= 1024 && !faults->count);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct {
        const char *name;
        void (*run)(struct buf *, struct faults *);
    } targets[] = {
        {"job", fuzz_job},           {"elements", fuzz_elements}, {"epc", fuzz_epc},
        {"template", fuzz_template}, {"picture", fuzz_picture},   {"replies", fuzz_replies},
    };
    const char *name = getenv("FUZZ_TARGET");
    size_t chosen = 0;
    while (name && chosen < COUNT(targets) && strcmp(name, targets[chosen].name) != 0)
        chosen++;
    assert(chosen < COUNT(targets));
    struct buf input = {0};
    struct faults faults = {0};
    buf_add(&input, (const char *)data, size);
    targets[chosen].run(&input, &faults);
    faults_free(&faults);
    buf_free(&input);
    return 0;
}
