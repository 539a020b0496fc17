#include "label/rfid.h"

#include <sys/param.h>

enum {
    FIRST_FIELD = 9001 /* the first ^FN number for read-backs; above any that templates use */
};

static enum epc_write choose_write(const struct label *label)
{
    const struct plan *plan = label->plan;
    if (label->write)
        return label->write;
    int write = plan->printer ? plan->printer->epc_write : plan->job->write;
    if (write)
        return (enum epc_write)write;
    return plan->user.length ? EPC_WRITE_PC_UMI : EPC_WRITE_PC;
}

static void write_epc(const struct label *label, enum epc_write write, struct buf *out)
{
    char hex[BITS_HEX_SIZE];
    bits_to_hex(&label->bits, hex);
    if (write == EPC_WRITE_AUTO) {
        buf_printf(out, "^RFW,H,,,A^FD%s^FS\n", hex);
        return;
    }
    /* Write the PC word too: it holds the EPC's length, and readers report only that many bits. */
    unsigned word = epc_pc_word(&label->bits) | (write == EPC_WRITE_PC_UMI ? EPC_PC_UMI : 0);
    buf_printf(out, "^RFW,H,1,2,1^FD%04X^FS\n^RFW,H,2,%zu,1^FD%s^FS\n", word,
               2 * bits_words(&label->bits), hex);
}

static void write_user(const struct buf *hex, struct buf *out)
{
    if (hex->length)
        buf_printf(out, "^RFW,H,0,%zu,3^FD%s^FS\n", hex->length / 2, hex->data);
}

/* Writes the EPC and user memory. User memory goes first if the PC word's UMI (user memory) bit is
 * set: some chips compute that bit, and a PC word that reads back changed voids the label. */
static void write_banks(const struct label *label, struct buf *out)
{
    enum epc_write write = choose_write(label);
    if (write == EPC_WRITE_PC_UMI)
        write_user(&label->plan->user, out);
    write_epc(label, write, out);
    if (write != EPC_WRITE_PC_UMI)
        write_user(&label->plan->user, out);
}

/* Writes the lock commands. The access and kill passwords are locked together, since Impinj's M700
 * and M800 store them as one and refuse to lock just one. No kill password is written: on other
 * chips it stays zero, and such a tag cannot be killed. */
static void write_locks(const struct plan *plan, bool has_password, struct buf *out)
{
    bool has_user = plan->user.length != 0;
    if (plan->job->lock == LOCK_PERMANENT_ALL)
        buf_add_text(out, "^RLP^FS\n");
    if (plan->job->lock == LOCK_PERMANENT)
        buf_printf(out, "^RLM,,,P%s^FS\n", has_user ? ",P" : "");
    if (has_password && plan->job->lock == LOCK_PASSWORD)
        buf_printf(out, "^RFW,H,P^FD%s^FS\n^RLM,L,L,L%s^FS\n", plan->printer->access_password,
                   has_user ? ",L" : "");
}

int rfid_tid_bytes(const struct printer_config *printer, enum epc_write write)
{
    return write == EPC_WRITE_NONE ? 4 : printer->tid_bytes;
}

/* Appends the read-back commands. The TID is read last, so its reply shows that all succeeded. */
static void write_read_back(const struct label *label, const char *attempt, struct buf *out)
{
    /* With EPC_WRITE_NONE, read only the PC word and 4 bytes of TID, which every chip has. */
    bool is_written = label->write != EPC_WRITE_NONE;
    size_t user_digits = label->plan->user.length;
    int field = FIRST_FIELD;
    buf_printf(out, "^FN%d^RFR,H,1,%zu,1^FS\n", field++,
               is_written ? 2 + 2 * bits_words(&label->bits) : 2);
    for (size_t at = 0; at < user_digits; at += RFID_REPLY_DIGITS)
        buf_printf(out, "^FN%d^RFR,H,%zu,%zu,3^FS\n", field++, at / 4,
                   MIN(user_digits - at, RFID_REPLY_DIGITS) / 2);
    buf_printf(out, "^FN%d^RFR,H,0,%d,2^FS\n", field,
               rfid_tid_bytes(label->plan->printer, label->write));
    for (int i = FIRST_FIELD; i <= field; i++)
        buf_printf(out, "^FH_^HV%d,%d," RFID_REPLY_START "%s:%c:,>_0D_0A,L^FS\n", i,
                   RFID_REPLY_DIGITS, attempt,
                   i == FIRST_FIELD ? 'E'
                   : i < field      ? 'U'
                                    : 'T');
}

void rfid_write(const struct label *label, const char *attempt, struct buf *out)
{
    if (!label->bits.length || label->is_copy)
        return;
    /* One try and no reprint: a printer that tried again would write this EPC to a second tag. */
    buf_add_text(out, "^JZN^RS8,,,1,N\n");
    if (label->write != EPC_WRITE_NONE) {
        write_banks(label, out);
        write_locks(label->plan, attempt != NULL, out);
    }
    if (attempt && label->is_read_back)
        write_read_back(label, attempt, out);
}

/* Appends "SCHEME (N bits)" to `offers`, if that scheme without attributes would fit the tags. */
static void offer(const struct label *label, const struct epc_scheme *scheme, struct buf *offers)
{
    const struct plan *plan = label->plan;
    struct epc epc;
    identity_start(&epc, scheme);
    epc.prefix_length = label->epc.prefix_length ? label->epc.prefix_length : SCHEME_PREFIX_MIN;
    gs1_append(&epc.data, &label->epc.data.items[0]);
    char issued[NUMBERING_TEXT_SIZE];
    numbering_format(NUMBERING_SERIAL, "", 0, 0, issued);
    bool keeps_serial = plan->tag.own_field && !label->sequence[0];
    if (epc.family->serial && label->serial[0])
        gs1_add(&epc.data, epc.family->serial, keeps_serial ? label->serial : issued, "", NULL);
    const struct gs1_element *date = gs1_main_date(&plan->job->data);
    if (scheme->flags & SCHEME_DATED && date)
        gs1_append(&epc.data, date);
    struct bits bits;
    if (!epc_encode(&epc, &bits, "", NULL) || 16 * (int)bits_words(&bits) > plan->printer->tag_bits)
        return;
    buf_add_item(offers, ", or ", scheme->name);
    if (scheme->flags & SCHEME_PLUS)
        buf_printf(offers, " with tag.ais [%s]",
                   date && scheme->flags & SCHEME_DATED ? date->code : "");
    buf_printf(offers, " (%zu bits)", 16 * bits_words(&bits));
}

bool rfid_fits(const struct label *label, struct errors *errors)
{
    const struct printer_config *printer = label->plan->printer;
    size_t size = 16 * bits_words(&label->bits);
    if (!printer || size <= (size_t)printer->tag_bits)
        return true;
    struct buf offers = {0};
    for (size_t i = 0; i < scheme_table_count; i++)
        if (scheme_table[i].family == label->epc.family)
            offer(label, &scheme_table[i], &offers);
    errors_add(errors, "tag.scheme", "tag_too_small",
               "this %s takes %zu bits, and the tags in printer %s hold %d (tag_bits); load larger "
               "tags%s%s",
               label->epc.scheme->name, size, printer->name, printer->tag_bits,
               offers.length ? ", or use " : "", buf_text(&offers));
    buf_free(&offers);
    return false;
}

bool rfid_user_fits(const struct plan *plan, struct errors *errors)
{
    const struct printer_config *printer = plan->printer;
    size_t size = 4 * plan->user.length;
    return !printer || size <= (size_t)printer->user_bits ||
           errors_refuse(
               errors, "tag.user", "tag_too_small",
               "this takes %zu bits of user memory, and the tags in printer %s hold %d "
               "(user_bits); %s",
               size, printer->name, printer->user_bits,
               printer->user_bits
                   ? "list fewer AIs, or load larger tags"
                   : "if they have user memory, give its size as user_bits in the config");
}
