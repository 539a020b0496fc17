#include "label/test_label.h"

#include "base/text.h"

enum {
    LABELS_MAX = 5, /* the most labels in one test, which may try several write modes */
};

/* Returns a GTIN with 952, GS1's prefix for demonstrations, so that it names no product. If the
 * template has a UPC-A, which cannot hold 952, the prefix is 0614141, from GS1 US's examples. */
static const char *choose_gtin(const struct template *template)
{
    for (size_t i = 0; i < template->symbol_count; i++) {
        const struct symbology *symbology = template->symbols[i]->symbology;
        if (symbology && symbology->kind == KIND_UPC_A)
            return "00614141000005";
    }
    return "09520000000004";
}

struct job *test_label_job(const struct site *site, const struct printer_config *printer,
                           bool may_lock)
{
    const struct template *template = site_template(site, printer->template);
    const char *gtin = choose_gtin(template);
    struct job *job = job_new();
    TEXT_SET(job->printer, printer->name);
    job->expires_in = TEST_LABEL_EXPIRES_IN;
    gs1_add(&job->data, "01", gtin, "gtin", NULL);
    gs1_add(&job->data, "10", "TEST", "lot", NULL);
    job->prefix_length = config_prefix(&site->config, gtin + 1) ? 0 : 7;
    if (!template->rfid)
        TEXT_SET(job->scheme, "none");
    else if (printer->tag_bits < TEST_LABEL_DEFAULT_BITS)
        TEXT_SET(job->scheme, "sgtin-96");
    if (may_lock && template->rfid && printer->access_password)
        job->lock = LOCK_PASSWORD;
    job_add_text(&job->texts, "description", "TEST LABEL - DO NOT SHIP");
    return job;
}

int test_label_seconds(const struct printer_config *printer)
{
    return LABELS_MAX * (TEST_LABEL_EXPIRES_IN + printer->confirm_timeout_ms / 1000 + 2);
}
