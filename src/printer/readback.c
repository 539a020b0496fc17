#include "printer/readback.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/random.h>

#include "base/clock.h"
#include "base/text.h"
#include "epc/tid.h"
#include "label/rfid.h"

/* The PC word's bits that are compared: the length, and the toggle that marks a GS1 EPC. */
enum {
    PC_MEANING = 0xF900
};

static const char hex_digits[] = TEXT_DIGITS "ABCDEF";

void readback_start(struct readback *readback, const struct bits *epc, const char *user,
                    int tid_bytes)
{
    uint64_t name;
    if (getrandom(&name, sizeof name, GRND_NONBLOCK) != sizeof name)
        name = (uint64_t)clock_steady_us();
    snprintf(readback->attempt, sizeof readback->attempt, "%016" PRIX64, name);
    TEXT_SET(readback->epc_before, readback->epc);
    bits_to_hex(epc, readback->epc);
    readback->pc = epc_pc_word(epc);
    readback->tid_digits = 2 * (size_t)tid_bytes;
    readback->epc_is_good = false;
    readback->is_tid_empty = false;
    readback->outcome = (struct outcome){0};
    readback->late_tid[0] = '\0';
    buf_truncate(&readback->user, 0);
    buf_add_text(&readback->user, user);
}

void readback_free(struct readback *readback)
{
    buf_free(&readback->user);
}

static bool starts_with(const char *text, const char *epc)
{
    return *epc && text_starts_any_case(text, epc);
}

static enum label_reason judge_epc(const struct readback *readback, const char *read)
{
    if (!text_is_all(read, hex_digits) || strlen(read) <= 4)
        return REASON_NO_READ_BACK;
    const char *epc = read + 4;
    if (!starts_with(epc, readback->epc))
        return starts_with(epc, readback->epc_before) || starts_with(epc, readback->good_epc_before)
                   ? REASON_PREVIOUS_EPC
                   : REASON_WRONG_EPC;
    char pc[5];
    text_copy(pc, sizeof pc, read, 4);
    return (strtoul(pc, NULL, 16) & PC_MEANING) == readback->pc ? REASON_NONE : REASON_WRONG_LENGTH;
}

static enum label_reason judge_user(struct readback *readback, const char *read)
{
    size_t length = MIN(readback->user.length, RFID_REPLY_DIGITS);
    if (!length)
        return REASON_NONE;
    if (!text_is_all(read, hex_digits))
        return REASON_NO_READ_BACK;
    if (strncmp(read, readback->user.data, length) != 0)
        return REASON_WRONG_USER;
    buf_drop(&readback->user, length);
    return REASON_NONE;
}

static bool is_tid(const char *text)
{
    return text_is_all(text, hex_digits) && !text_is_all(text, "0");
}

/* Whether `text` is a TID of the length asked for. A truncated one would match other tags. */
static bool is_whole_tid(const struct readback *readback, const char *text)
{
    return is_tid(text) && strlen(text) >= readback->tid_digits;
}

/* Whether this tag is the one that was verified last. Only a TID with a serial number can show
 * that, and some chips have a serial although their TID's flags do not say so. */
static bool is_same_tag(const struct readback *readback)
{
    const char *hex = readback->outcome.tid;
    struct bits bits;
    struct tid tid;
    if (strcmp(hex, readback->good_tid_before) != 0 || !bits_from_hex(hex, &bits, "", NULL) ||
        !tid_decode(&bits, &tid, "", NULL))
        return false;
    return tid.serial[0] || (strlen(hex) == LABELS_TID_SIZE - 1 &&
                             (tid.has_own_serial || starts_with(hex, readback->varied_chip)));
}

static void remember_tag(struct readback *readback)
{
    const char *tid = readback->outcome.tid;
    if (!strncmp(tid, readback->good_tid_before, sizeof readback->varied_chip - 1) &&
        strcmp(tid, readback->good_tid_before) != 0)
        TEXT_SET(readback->varied_chip, tid);
    TEXT_SET(readback->good_epc_before, readback->epc);
    TEXT_SET(readback->good_tid_before, tid);
}

bool readback_add_answer(struct readback *readback, const struct printer_answer *answer)
{
    struct outcome *outcome = &readback->outcome;
    if (strcmp(answer->attempt, readback->attempt) != 0)
        return false;
    if (answer->kind == ANSWER_TID && !answer->text[0])
        readback->is_tid_empty = true;
    if (outcome->state) {
        if (answer->kind == ANSWER_TID && is_whole_tid(readback, answer->text))
            TEXT_SET(readback->late_tid, answer->text);
        return false;
    }
    if (answer->kind == ANSWER_EPC) {
        outcome->reason = judge_epc(readback, answer->text);
        readback->epc_is_good = !outcome->reason;
    } else if (answer->kind == ANSWER_USER) {
        outcome->reason = judge_user(readback, answer->text);
    } else if (is_whole_tid(readback, answer->text)) {
        TEXT_SET(outcome->tid, answer->text);
    } else if (readback->epc_is_good && is_tid(answer->text)) {
        outcome->reason = REASON_SHORT_TID;
    } else {
        /* The TID is read last, so its failure may be the only sign that the label was voided. */
        outcome->reason = readback->epc_is_good ? REASON_NO_TID : REASON_NO_READ_BACK;
    }
    if (outcome->reason) {
        outcome->state = LABEL_VOID;
        TEXT_SET(outcome->read_back, answer->kind == ANSWER_EPC ? answer->text : "");
        return true;
    }
    if (!readback->epc_is_good || readback->user.length || !outcome->tid[0])
        return false;
    outcome->reason = is_same_tag(readback) ? REASON_SAME_TID : REASON_NONE;
    outcome->state = outcome->reason ? LABEL_VOID : LABEL_VERIFIED;
    remember_tag(readback);
    return true;
}

void readback_forget_tag(struct readback *readback)
{
    readback->good_tid_before[0] = '\0';
}
