#include "printer/proof.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>

#include "base/clock.h"
#include "base/text.h"
#include "epc/tid.h"

/* The PC word's length and its toggle, which says that an EPC follows. The chip sets the rest. */
enum {
    PC_MEANING = 0xF900
};

static const char hex_digits[] = TEXT_DIGITS "ABCDEF";

void proof_start(struct proof *proof, const struct bits *epc)
{
    uint64_t name;
    if (getrandom(&name, sizeof name, GRND_NONBLOCK) != sizeof name)
        name = (uint64_t)clock_steady_us();
    snprintf(proof->attempt, sizeof proof->attempt, "%016" PRIX64, name);
    TEXT_SET(proof->epc_before, proof->epc);
    bits_to_hex(epc, proof->epc);
    proof->pc = epc_pc_word(epc);
    proof->epc_is_good = false;
    proof->outcome = (struct outcome){0};
}

static bool starts_with(const char *text, const char *epc)
{
    return *epc && text_starts_with(text, epc);
}

static enum label_reason judge_epc(const struct proof *proof, const char *read)
{
    if (!text_is_all(read, hex_digits) || strlen(read) <= 4)
        return REASON_NO_READ_BACK;
    const char *epc = read + 4;
    if (!starts_with(epc, proof->epc))
        return starts_with(epc, proof->epc_before) || starts_with(epc, proof->good_epc_before)
                   ? REASON_PREVIOUS_EPC
                   : REASON_WRONG_EPC;
    char pc[5];
    text_copy(pc, sizeof pc, read, 4);
    return (strtoul(pc, NULL, 16) & PC_MEANING) == proof->pc ? REASON_NONE : REASON_WRONG_LENGTH;
}

/* Only a TID with a serial tells two tags apart. */
static bool is_same_tag(const struct proof *proof)
{
    struct bits bits;
    struct tid tid;
    return !strcmp(proof->outcome.tid, proof->good_tid_before) &&
           bits_from_hex(proof->outcome.tid, &bits, "", NULL) &&
           tid_decode(&bits, &tid, "", NULL) && tid.serial[0];
}

bool proof_hear(struct proof *proof, const struct reply *reply)
{
    struct outcome *outcome = &proof->outcome;
    if (strcmp(reply->attempt, proof->attempt) != 0)
        return false;
    if (reply->kind == REPLY_EPC) {
        outcome->reason = judge_epc(proof, reply->text);
        proof->epc_is_good = !outcome->reason;
    } else if (text_is_all(reply->text, hex_digits) && !text_is_all(reply->text, "0")) {
        TEXT_SET(outcome->tid, reply->text);
    } else {
        /* The TID is read last, so its failure may be the only sign that the label was voided. */
        outcome->reason = proof->epc_is_good ? REASON_NO_TID : REASON_NO_READ_BACK;
    }
    if (outcome->reason) {
        outcome->state = LABEL_VOID;
        TEXT_SET(outcome->read_back, reply->kind == REPLY_EPC ? reply->text : "");
        return true;
    }
    if (!proof->epc_is_good || !outcome->tid[0])
        return false;
    outcome->reason = is_same_tag(proof) ? REASON_SAME_TID : REASON_NONE;
    outcome->state = outcome->reason ? LABEL_VOID : LABEL_VERIFIED;
    TEXT_SET(proof->good_epc_before, proof->epc);
    TEXT_SET(proof->good_tid_before, outcome->tid);
    return true;
}
