#include "printer/selftest.h"

static void say(struct selftest *selftest, const char *sentence)
{
    buf_add_item(&selftest->advice, " ", sentence);
}

static void read_label(const struct label_record *label, struct selftest *selftest)
{
    struct bits bits;
    struct tid chip;
    if (label->tid[0] && bits_from_hex(label->tid, &bits, "", NULL) && bits.bytes[0] == TID_CLASS) {
        /* Even one that is cut off names the chip. */
        tid_decode(&bits, &chip, "", NULL);
        selftest->stock.chip = chip;
        selftest->has_chip = true;
    }
    if (label->tid[0] || label->read_back[0] || label->reason == REASON_NO_TID ||
        label->reason == REASON_SHORT_TID)
        selftest->read_back = FINDING_YES;
    else if (!selftest->read_back && label->write &&
             (label->state == LABEL_VOID
                  ? label->reason == REASON_NO_READ_BACK
                  : label->state == LABEL_SENT || label->reason == REASON_TIMEOUT ||
                        label->reason == REASON_IGNORED))
        selftest->read_back = FINDING_NO;
    if (label->state == LABEL_VERIFIED ||
        (label->reason == REASON_WITHDRAWN && label->tid[0] && label->write != EPC_WRITE_NONE)) {
        selftest->write = label->write;
        selftest->stock.written_bits = 16 * (int)bits_words(&label->epc);
    }
}

/* The printer's answers are the last label's, and its read-back starts with the PC word. */
static void read_pc_word(const struct label_record *last, const struct snapshot *snapshot,
                         struct selftest *selftest)
{
    struct bits bits;
    if (last->tid[0] && bits_from_hex(snapshot->answers[REPLY_EPC], &bits, "", NULL) &&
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
    if (last->reason == REASON_TIMEOUT && selftest->read_back == FINDING_NO)
        settings->verify = false;
}

static void explain_stop(const struct snapshot *snapshot, struct selftest *selftest)
{
    unsigned conditions = snapshot->conditions & CONDITIONS_STOPPING;
    for (int i = 0; i < CONDITIONS; i++)
        if (conditions >> i & 1)
            say(selftest, snapshot_explain(snapshot, (enum condition)i).message);
    if (snapshot->offline_cause)
        buf_printf(&selftest->advice, " (%s)", snapshot->link_error);
    if (snapshot->waiting_since)
        say(selftest, states_reason[REASON_WAITING].message);
    else if (!conditions)
        say(selftest, "The test label was not printed in time.");
}

static void explain_voids(const struct job *job, const struct label_record *last,
                          struct selftest *selftest)
{
    int bits = selftest->stock.chip.memory.most_epc_bits;
    if (last->flags & FLAG_WITHDRAWN)
        say(selftest, states_feed_advice);
    if (last->write != EPC_WRITE_NONE)
        say(selftest, states_reason[last->reason].message);
    else if (selftest->read_back == FINDING_NO)
        say(selftest, "No tag could be written or read. If the labels are marked VOID, check that "
                      "the stock has tags, and run the RFID calibration. If they are not, the "
                      "printer cannot read tags back: set verify = no.");
    else if (bits && bits < 16 * (int)bits_words(&last->epc))
        say(selftest, "The chip is too small for the test's EPC. Load larger tags, or keep to a "
                      "scheme that fits it.");
    else if (stock_refuses_password(&selftest->stock))
        say(selftest, "The tag can be read, but not locked.");
    else if (job->lock)
        say(selftest,
            "The tag can be read, but no way of writing and locking it works. Test without "
            "access_password: if that passes, the chip cannot take tag.lock \"lock\".");
    else
        say(selftest,
            "The tag can be read, but no way of writing it works. It may be locked, smaller than "
            "tag_bits, or have fewer than tid_bytes of TID; or the RFID calibration may be off.");
}

static void explain_label(const struct job *job, const struct label_record *last,
                          const struct snapshot *snapshot, struct selftest *selftest)
{
    if (last->reason == REASON_WITHDRAWN && !(snapshot->conditions & CONDITIONS_REPORTED))
        say(selftest,
            "The printer held the test label and got no start signal, so it was withdrawn. To "
            "see it printed, test again and give the signal by hand.");
    else if (last->is_in_queue || last->state == LABEL_CANCELLED ||
             last->reason == REASON_WITHDRAWN)
        explain_stop(snapshot, selftest);
    else if (last->state == LABEL_VOID)
        explain_voids(job, last, selftest);
    else if (last->reason == REASON_TIMEOUT && selftest->read_back == FINDING_NO)
        say(selftest, "The printer took the label but cannot read back, unless it keeps silent "
                      "about a void: if the label is marked VOID, check the stock and test again.");
    else if (last->reason)
        say(selftest, states_reason[last->reason].message);
    else if (last->state == LABEL_SENT)
        say(selftest, "Nothing was read back, so check that the label came out. If none did, the "
                      "printer's format prefix may not be ^.");
}

/* False if there is nothing to change. */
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
        say(selftest, selftest->stock.stranded_count ? "After that, under" : "Under");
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
    stock_assess(&selftest->stock);
    choose_settings(last, snapshot, selftest);
    selftest->is_ok = job->state == JOB_DONE && selftest->stock.is_ok &&
                      selftest->settings.epc_write == config->epc_write;
    explain_label(job->spec, last, snapshot, selftest);
    stock_advise(&selftest->stock, &selftest->advice);
    if (selftest->write && !config->verify)
        say(selftest, "Read-back works, so verify = yes would prove every tag.");
    if (!name_changes(config, selftest) && selftest->is_ok)
        say(selftest, stock_has_limits(&selftest->stock)
                          ? "Otherwise the printer works with these settings."
                          : "The printer works with these settings.");
}
