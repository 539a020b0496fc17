#include "printer/selftest.h"

#include <sys/param.h>

#include "label/test_label.h"

enum {
    WORD_BITS = 16,
    NAMED_MAX = 5, /* the most products that the advice names */
};

/* Returns the most bits of EPC that leave `user_bits` of user memory; else the chip's least. */
static int epc_bits_beside(const struct tid_memory *memory, int user_bits)
{
    int bits = memory->most_epc_bits;
    while (bits > memory->least_epc_bits && tid_user_bits_beside(memory, bits) < user_bits)
        bits -= WORD_BITS;
    return bits;
}

/* Returns the bits of EPC that the chip surely holds. If its memory was split between EPC and user
 * memory before sale, the TID does not say how: only the minimum, or what was written, is sure. */
static int certain_epc_bits(const struct tag_stock *stock)
{
    const struct tid_memory *memory = &stock->chip.memory;
    return memory->sharing == TID_DIVIDED ? MAX(memory->least_epc_bits, stock->written_bits)
                                          : memory->most_epc_bits;
}

/* Lowers the advised tag_bits and user_bits to what the chip holds. If EPC and user memory share
 * space, tag_bits gives way first, provided that the default scheme's EPC still has room. */
static void lower_sizes(struct tag_stock *stock)
{
    const struct tid_memory *memory = &stock->chip.memory;
    if (stock->tag_bits > memory->most_epc_bits)
        stock->tag_bits = certain_epc_bits(stock);
    int beside_user = epc_bits_beside(memory, stock->user_bits);
    if (memory->sharing == TID_LENT && beside_user >= TEST_LABEL_DEFAULT_BITS)
        stock->tag_bits = MIN(stock->tag_bits, beside_user);
    stock->user_bits = MIN(stock->user_bits, tid_user_bits_beside(memory, stock->tag_bits));
}

/* Adjusts the advised sizes to the products' needs. Memory that EPC and user memory share goes to
 * the EPC only if that is too short, and to user memory only if needed and the EPC can spare it. */
static void fit_sizes_to_products(struct tag_stock *stock)
{
    const struct tid_memory *memory = &stock->chip.memory;
    const struct tag_products *products = &stock->products;
    int user_bits = MAX(stock->user_bits, products->most_user_bits);
    int room = MIN(certain_epc_bits(stock), epc_bits_beside(memory, user_bits));
    int needed = MAX(TEST_LABEL_DEFAULT_BITS, products->most_epc_bits);
    if (memory->sharing == TID_SEPARATE || stock->tag_bits < needed)
        stock->tag_bits = MAX(stock->tag_bits, room);
    else if (memory->sharing == TID_LENT && room >= needed)
        stock->tag_bits = MIN(stock->tag_bits, room);
    int taken = memory->sharing == TID_LENT ? stock->tag_bits : memory->most_epc_bits;
    if (products->most_user_bits > stock->user_bits)
        stock->user_bits = MAX(stock->user_bits, tid_user_bits_beside(memory, taken));
}

static enum tag_obstacle find_obstacle(const struct tag_stock *stock, const struct tag_need *need)
{
    if (need->epc_bits > stock->products.tag_bits)
        return OBSTACLE_EPC_TOO_LONG;
    if (need->user_bits > stock->products.user_bits)
        return OBSTACLE_USER_TOO_LONG;
    if (need->lock == LOCK_PASSWORD && !stock->printer->access_password)
        return OBSTACLE_NO_PASSWORD;
    if ((need->lock == LOCK_PASSWORD && stock->chip.lacks_password) ||
        (need->lock == LOCK_PERMANENT && stock->chip.locks_only_whole))
        return OBSTACLE_CANNOT_LOCK;
    return OBSTACLE_NONE;
}

static void count_product(struct tag_stock *stock, const struct product *product,
                          const struct tag_need *need)
{
    struct tag_products *products = &stock->products;
    enum tag_obstacle obstacle = find_obstacle(stock, need);
    products->total++;
    products->counts[obstacle]++;
    products->most_epc_bits = MAX(products->most_epc_bits, need->epc_bits);
    products->most_user_bits = MAX(products->most_user_bits, need->user_bits);
    products->misfit_count += obstacle != OBSTACLE_NONE;
    if (obstacle && products->listed_count < SELFTEST_LISTED_MAX)
        products->listed[products->listed_count++] =
            (struct tag_misfit){catalogue_sku(&stock->site->catalogue, product), need, obstacle};
}

static void count_products(struct tag_stock *stock)
{
    const struct site *site = stock->site;
    stock->products.tag_bits = stock->tag_bits;
    stock->products.user_bits = stock->user_bits;
    for (size_t i = 0; i < site->catalogue.count; i++)
        if (tag_need_concerns(&site->tag_needs[i], site, stock->printer))
            count_product(stock, &site->catalogue.products[i], &site->tag_needs[i]);
}

/* A printer whose template shows an SSCC (AI 00) labels pallets, and need not take any product. */
static bool is_for_pallets(const struct template *template)
{
    for (size_t i = 0; i < template->named.count; i++)
        if (!strcmp(template->named.items[i]->argument, "00"))
            return true;
    return false;
}

static bool are_settings_too_large(const struct tag_stock *stock)
{
    return stock->products.tag_bits < stock->printer->tag_bits ||
           stock->products.user_bits < stock->printer->user_bits;
}

static bool refuses_password(const struct tag_stock *stock)
{
    return stock->printer->access_password && stock->chip.lacks_password;
}

static bool suits_settings(const struct tag_need *need, const struct printer_config *printer)
{
    return need->epc_bits <= printer->tag_bits && need->user_bits <= printer->user_bits &&
           (need->lock != LOCK_PASSWORD || printer->access_password);
}

/* Whether any printer could take a product, once the tested one has the advised settings. */
static bool has_printer(const struct tag_stock *stock, const struct printer_config *advised,
                        const struct tag_need *need)
{
    const struct config *config = &stock->site->config;
    for (size_t i = 0; i < config->printer_count; i++) {
        const struct printer_config *printer = &config->printers[i];
        if (tag_need_concerns(need, stock->site, printer) &&
            suits_settings(need, printer == stock->printer ? advised : printer))
            return true;
    }
    return false;
}

static void count_stranded(struct tag_stock *stock)
{
    const struct site *site = stock->site;
    struct printer_config advised = *stock->printer;
    advised.tag_bits = stock->tag_bits;
    advised.user_bits = stock->user_bits;
    if (refuses_password(stock))
        advised.access_password = NULL;
    for (size_t i = 0; i < site->catalogue.count; i++) {
        const struct tag_need *need = &site->tag_needs[i];
        if (tag_need_concerns(need, site, stock->printer) && !suits_settings(need, &advised) &&
            !has_printer(stock, &advised, need))
            stock->stranded_count++;
    }
}

static void assess_tags(struct tag_stock *stock)
{
    struct tid_memory *memory = &stock->chip.memory;
    /* If the test wrote more bits than the chip model holds, it is another model, of unknown
     * size. */
    if (stock->written_bits > memory->most_epc_bits)
        *memory = (struct tid_memory){0};
    stock->tag_bits = stock->printer->tag_bits;
    stock->user_bits = stock->printer->user_bits;
    if (memory->sharing)
        lower_sizes(stock);
    count_products(stock);
    if (memory->sharing)
        fit_sizes_to_products(stock);
    count_stranded(stock);

    const struct tag_products *products = &stock->products;
    const struct template *template = site_template(stock->site, stock->printer->template);
    bool takes_none = products->total && products->misfit_count == products->total;
    stock->default_scheme_fits = !template->rfid || products->tag_bits >= TEST_LABEL_DEFAULT_BITS;
    stock->is_ok = !are_settings_too_large(stock) && !refuses_password(stock) &&
                   !products->counts[OBSTACLE_CANNOT_LOCK] &&
                   (!takes_none || is_for_pallets(template));
}

/* Whether the tags are too small for the default scheme, which matters only without products. */
static bool lacks_default_scheme(const struct tag_stock *stock)
{
    return !stock->products.total && !stock->default_scheme_fits;
}

static bool has_limits(const struct tag_stock *stock)
{
    return stock->products.misfit_count || lacks_default_scheme(stock);
}

/* Starts a new sentence of the advice with `words`; buf_printf() may continue it. */
static void say(struct buf *advice, const char *words)
{
    buf_add_item(advice, " ", words);
}

static void describe_memory(const struct tag_stock *stock, struct buf *advice)
{
    const struct tid_memory *memory = &stock->chip.memory;
    say(advice, "The");
    buf_printf(advice, " %s holds ", stock->chip.model);
    if (memory->sharing == TID_SEPARATE) {
        buf_printf(advice, "%d bits of EPC and %d of user memory.", memory->most_epc_bits,
                   memory->most_user_bits);
        return;
    }
    buf_printf(advice, "from %d bits of EPC with %d of user memory, to %d with %d",
               memory->least_epc_bits, memory->most_user_bits, memory->most_epc_bits,
               tid_user_bits_beside(memory, memory->most_epc_bits));
    if (memory->sharing == TID_LENT)
        buf_printf(advice, ": the two share cells, and an EPC of %d bits leaves %d.",
                   TEST_LABEL_DEFAULT_BITS, tid_user_bits_beside(memory, TEST_LABEL_DEFAULT_BITS));
    else
        buf_add_text(advice, ", and its TID does not say which: ask the stock's supplier.");
}

static void advise_on_chip(const struct tag_stock *stock, struct buf *advice)
{
    enum tid_sharing sharing = stock->chip.memory.sharing;
    bool has_changes = stock->tag_bits != stock->printer->tag_bits ||
                       stock->user_bits != stock->printer->user_bits;
    if (has_changes || sharing == TID_DIVIDED || (sharing && has_limits(stock)))
        describe_memory(stock, advice);
    if (!sharing && stock->written_bits) {
        say(advice, "The chip's memory is not known, and the test wrote");
        buf_printf(advice, " %d bits: check tag_bits and user_bits against its data sheet.",
                   stock->written_bits);
    }
    if (refuses_password(stock))
        say(advice, "This chip has no access password, so tag.lock \"lock\" voids every tag: take "
                    "access_password out of the printer's section, or load other tags.");
    if (stock->chip.locks_only_whole)
        say(advice, "This chip locks only as a whole: use tag.lock \"permanent-all\", or none.");
}

static void name_misfits(const struct tag_products *products, struct buf *advice)
{
    say(advice, "With");
    buf_printf(advice, " tag_bits = %d and user_bits = %d, %zu of %zu products cannot print here",
               products->tag_bits, products->user_bits, products->misfit_count, products->total);
    size_t named = MIN(products->listed_count, NAMED_MAX);
    for (size_t i = 0; i < named; i++)
        buf_printf(advice, "%s%s", i ? ", " : ": ", products->listed[i].sku);
    if (products->misfit_count > named)
        buf_printf(advice, " and %zu more", products->misfit_count - named);
    buf_add_char(advice, '.');
}

/* Advises on the products that cannot use the loaded tags. A setting that only needs raising gets
 * no sentence here, since name_changes() lists it. */
static void advise_on_misfits(const struct tag_stock *stock, struct buf *advice)
{
    const struct tag_products *products = &stock->products;
    if (products->most_epc_bits > stock->tag_bits) {
        say(advice, "Load tags with");
        buf_printf(advice,
                   " %d bits of EPC or more, such as the Impinj M780; or give those products a "
                   "shorter tag.scheme, such as sgtin-96, which leaves the date, the weight and "
                   "the lot to the barcode; or name another printer in their rows.",
                   products->most_epc_bits);
    }
    if (products->most_user_bits > stock->user_bits) {
        say(advice, "Load tags with");
        buf_printf(advice,
                   " %d bits of user memory or more, and set user_bits; or list fewer AIs in "
                   "those products' tag.user.",
                   products->most_user_bits);
    }
    if (products->counts[OBSTACLE_NO_PASSWORD] && !stock->chip.lacks_password)
        say(advice, "Products with tag.lock \"lock\" need the printer's access_password.");
    else if (products->counts[OBSTACLE_NO_PASSWORD] || products->counts[OBSTACLE_CANNOT_LOCK])
        say(advice, "The chip cannot be locked as those products ask: change their tag.lock, or "
                    "load other tags.");
    if (stock->stranded_count) {
        say(advice, "Do not change the printer's section yet: no printer would then take");
        buf_printf(advice,
                   " %zu of the products, so a reload would be refused and the daemon would not "
                   "start. If you keep these tags, change those products first.",
                   stock->stranded_count);
    }
}

static void advise_on_default_scheme(const struct tag_stock *stock, struct buf *advice)
{
    say(advice, "The default scheme, sgtin-198, takes");
    buf_printf(advice,
               " %d bits and does not fit tag_bits = %d, so a case's job that names no "
               "scheme is refused.",
               TEST_LABEL_DEFAULT_BITS, stock->products.tag_bits);
    if (stock->tag_bits < TEST_LABEL_DEFAULT_BITS)
        say(advice, "Load larger tags, such as the Impinj M780, or send tag.scheme \"sgtin-96\".");
}

static void advise_on_tags(const struct tag_stock *stock, struct buf *advice)
{
    advise_on_chip(stock, advice);
    if (stock->products.misfit_count) {
        name_misfits(&stock->products, advice);
        advise_on_misfits(stock, advice);
    }
    if (lacks_default_scheme(stock))
        advise_on_default_scheme(stock, advice);
}

static void read_label(const struct label_record *label, struct selftest *selftest)
{
    struct bits bits;
    struct tid chip;
    if (label->tid[0] && bits_from_hex(label->tid, &bits, "", NULL) && bits.bytes[0] == TID_CLASS) {
        /* The result is ignored, since even a TID that is cut short names the chip. */
        tid_decode(&bits, &chip, "", NULL);
        selftest->stock.chip = chip;
        selftest->has_chip = true;
    }
    if (label->tid[0] || label->read_back[0] || label->reason == REASON_NO_TID ||
        label->reason == REASON_SHORT_TID)
        selftest->read_back = READ_BACK_WORKS;
    else if (!selftest->read_back && label->write &&
             (label->state == LABEL_VOID
                  ? label->reason == REASON_NO_READ_BACK
                  : label->state == LABEL_SENT || label->reason == REASON_TIMEOUT ||
                        label->reason == REASON_IGNORED))
        selftest->read_back = READ_BACK_FAILS;
    if (label->state == LABEL_VERIFIED ||
        (label->reason == REASON_WITHDRAWN && label->tid[0] && label->write != EPC_WRITE_NONE)) {
        selftest->write = label->write;
        selftest->stock.written_bits = 16 * (int)bits_words(&label->epc);
    }
}

/* Tells apart chips that share a TID, by the PC word that starts the last label's read-back. */
static void read_pc_word(const struct label_record *last, const struct snapshot *snapshot,
                         struct selftest *selftest)
{
    struct bits bits;
    if (last->tid[0] && bits_from_hex(snapshot->answers[ANSWER_EPC], &bits, "", NULL) &&
        bits.length >= 16)
        tid_refine(&selftest->stock.chip, (unsigned)bits.bytes[0] << 8 | bits.bytes[1]);
}

static void choose_settings(const struct label_record *last, const struct snapshot *snapshot,
                            struct selftest *selftest)
{
    struct printer_config *settings = &selftest->settings;
    if (snapshot->dpi)
        settings->dpi = snapshot->dpi;
    settings->tag_bits = selftest->stock.tag_bits;
    settings->user_bits = selftest->stock.user_bits;
    if (selftest->write && settings->epc_write)
        settings->epc_write = (int)selftest->write;
    if (last->reason == REASON_TIMEOUT && selftest->read_back == READ_BACK_FAILS)
        settings->verify = false;
}

static void explain_stop(const struct snapshot *snapshot, struct selftest *selftest)
{
    unsigned conditions = snapshot->conditions & CONDITIONS_STOPPING;
    for (int i = 0; i < CONDITIONS; i++)
        if (conditions >> i & 1)
            say(&selftest->advice, snapshot_explain(snapshot, (enum condition)i).message);
    if (snapshot->offline_cause)
        buf_printf(&selftest->advice, " (%s)", snapshot->link_error);
    if (snapshot->waiting_since)
        say(&selftest->advice, states_reason[REASON_WAITING].message);
    else if (!conditions)
        say(&selftest->advice, "The test label was not printed in time.");
}

static void explain_voids(const struct job *job, const struct label_record *last,
                          struct selftest *selftest)
{
    int bits = selftest->stock.chip.memory.most_epc_bits;
    if (last->flags & FLAG_WITHDRAWN)
        say(&selftest->advice, states_feed_advice);
    if (last->write != EPC_WRITE_NONE)
        say(&selftest->advice, states_reason[last->reason].message);
    else if (selftest->read_back == READ_BACK_FAILS)
        say(&selftest->advice,
            "No tag could be written or read. If the labels are marked VOID, check that "
            "the stock has tags, and run the RFID calibration. If they are not, the "
            "printer cannot read tags back: set verify = no.");
    else if (bits && bits < 16 * (int)bits_words(&last->epc))
        say(&selftest->advice,
            "The chip is too small for the test's EPC. Load larger tags, or keep to a "
            "scheme that fits it.");
    else if (refuses_password(&selftest->stock))
        say(&selftest->advice, "The tag can be read, but not locked.");
    else if (job->lock)
        say(&selftest->advice,
            "The tag can be read, but no way of writing and locking it works. Test without "
            "access_password: if that passes, the chip cannot take tag.lock \"lock\".");
    else
        say(&selftest->advice,
            "The tag can be read, but no way of writing it works. It may be locked, smaller than "
            "tag_bits, or have fewer than tid_bytes of TID; or the RFID calibration may be off.");
}

static void explain_label(const struct job *job, const struct label_record *last,
                          const struct snapshot *snapshot, struct selftest *selftest)
{
    if (last->reason == REASON_WITHDRAWN && !(snapshot->conditions & CONDITIONS_REPORTED))
        say(&selftest->advice,
            "The printer held the test label and got no start signal, so it was withdrawn. To "
            "see it printed, test again and give the signal by hand.");
    else if (last->is_in_queue || last->state == LABEL_CANCELLED ||
             last->reason == REASON_WITHDRAWN)
        explain_stop(snapshot, selftest);
    else if (last->state == LABEL_VOID)
        explain_voids(job, last, selftest);
    else if (last->reason == REASON_TIMEOUT && selftest->read_back == READ_BACK_FAILS)
        say(&selftest->advice,
            "The printer took the label but cannot read back, unless it keeps silent "
            "about a void: if the label is marked VOID, check the stock and test again.");
    else if (last->reason)
        say(&selftest->advice, states_reason[last->reason].message);
    else if (last->state == LABEL_SENT)
        say(&selftest->advice,
            "Nothing was read back, so check that the label came out. If none did, the "
            "printer's format prefix may not be ^.");
}

/* Adds the settings to change to the advice. Returns false if there are none. */
static bool name_changes(const struct printer_config *config, struct selftest *selftest)
{
    const struct printer_config *settings = &selftest->settings;
    struct buf changes = {0};
    if (settings->dpi != config->dpi)
        buf_printf(&changes, ", dpi = %d", settings->dpi);
    if (settings->tag_bits != config->tag_bits)
        buf_printf(&changes, ", tag_bits = %d", settings->tag_bits);
    if (settings->user_bits != config->user_bits)
        buf_printf(&changes, ", user_bits = %d", settings->user_bits);
    if (settings->epc_write != config->epc_write)
        buf_printf(&changes, ", epc_write = %s", config_epc_writes[settings->epc_write]);
    if (settings->verify != config->verify)
        buf_add_text(&changes, ", verify = no");
    bool has_changes = changes.length != 0;
    if (has_changes) {
        say(&selftest->advice, selftest->stock.stranded_count ? "After that, under" : "Under");
        buf_printf(&selftest->advice, " [printer %s], set %s; then reload, and test again.",
                   config->name, changes.data + strlen(", "));
    }
    buf_free(&changes);
    return has_changes;
}

void selftest_evaluate(const struct job_record *job, const struct label_page *labels,
                       const struct site *site, const struct printer_config *config,
                       const struct snapshot *snapshot, struct selftest *selftest)
{
    const struct label_record *last = &labels->items[labels->count - 1];
    *selftest = (struct selftest){.stock = {.site = site, .printer = config}, .settings = *config};
    for (const struct label_record *label = labels->items; label <= last; label++)
        read_label(label, selftest);
    read_pc_word(last, snapshot, selftest);
    assess_tags(&selftest->stock);
    choose_settings(last, snapshot, selftest);
    selftest->is_ok = job->state == JOB_DONE && selftest->stock.is_ok &&
                      selftest->settings.epc_write == config->epc_write;
    explain_label(job->spec, last, snapshot, selftest);
    advise_on_tags(&selftest->stock, &selftest->advice);
    if (selftest->write && !config->verify)
        say(&selftest->advice, "Read-back works, so verify = yes would prove every tag.");
    if (!name_changes(config, selftest) && selftest->is_ok)
        say(&selftest->advice, has_limits(&selftest->stock)
                                   ? "Otherwise the printer works with these settings."
                                   : "The printer works with these settings.");
}
