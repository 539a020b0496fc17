#include "epc/tid.h"

#include <stdio.h>
#include <sys/param.h>

#include "base/mem.h"
#include "epc/epc.h"

enum {
    OWN_SERIAL = 1, /* the chip's TID has a unique serial in its first 96 bits, but no XTID */
    WHOLE_LOCK = 2,
    NO_PASSWORD = 4,
    /* The chip's UMI bit in the PC word is fixed at 0, or at 1. This tells an M830 from an M850. */
    UMI_0 = 8,
    UMI_1 = 16,
};

enum {
    LENT_BLOCK_BITS = 64
};

/* The RFID chips common in labels, and their makers. Others are reported by their numeric IDs. */
static const struct chip {
    unsigned maker;
    unsigned model; /* the TID's model number; 0 in a row that only names the maker */
    const char *name;
    struct tid_memory memory;
    int traits;
} chips[] = {
    {0x001, 0, "Impinj", {0}, 0},
    {0x001, 0x100, "Monza 4D", {TID_SEPARATE, 128, 128, 32}, 0},
    {0x001, 0x105, "Monza 4QT", {TID_SEPARATE, 128, 128, 512}, 0},
    {0x001, 0x10C, "Monza 4E", {TID_SEPARATE, 496, 496, 128}, 0},
    {0x001, 0x114, "Monza 4i", {TID_SEPARATE, 256, 256, 480}, 0},
    {0x001, 0x130, "Monza 5", {TID_SEPARATE, 128, 128, 32}, 0},
    {0x001, 0x160, "Monza R6", {TID_SEPARATE, 96, 96, 0}, WHOLE_LOCK | NO_PASSWORD},
    {0x001, 0x170, "Monza R6-P", {TID_DIVIDED, 96, 128, 64}, 0},
    {0x001, 0x190, "M750", {TID_SEPARATE, 96, 96, 32}, 0},
    {0x001, 0x191, "M730", {TID_SEPARATE, 128, 128, 0}, 0},
    {0x001, 0x1A0, "M770", {TID_SEPARATE, 128, 128, 32}, 0},
    {0x001, 0x1A2, "M775", {TID_SEPARATE, 128, 128, 32}, 0},
    {0x001, 0x1B0, "M830 or M850", {TID_DIVIDED, 96, 128, 32}, 0},
    {0x001, 0x1B0, "M830", {TID_SEPARATE, 128, 128, 0}, UMI_0},
    {0x001, 0x1B0, "M850", {TID_SEPARATE, 96, 96, 32}, UMI_1},
    {0x001, 0x1C0, "M780", {TID_SEPARATE, 496, 496, 128}, 0},
    {0x001, 0x1C1, "M781", {TID_SEPARATE, 128, 128, 512}, 0},
    {0x003, 0, "Alien Technology", {0}, 0},
    {0x003, 0x412, "Higgs-3", {TID_LENT, 96, 480, 512}, OWN_SERIAL},
    {0x003, 0x414, "Higgs-4", {TID_SEPARATE, 128, 128, 128}, 0},
    {0x003, 0x821, "Higgs-9", {TID_LENT, 96, 496, 688}, 0},
    {0x006, 0, "NXP Semiconductors", {0}, 0},
    {0x006, 0x80A, "UCODE G2iM", {TID_SEPARATE, 256, 256, 512}, 0},
    {0x006, 0x80B, "UCODE G2iM+", {TID_DIVIDED, 128, 448, 640}, 0},
    {0x006, 0x810, "UCODE 7", {TID_SEPARATE, 128, 128, 0}, 0},
    {0x006, 0x890, "UCODE 7", {TID_SEPARATE, 128, 128, 0}, 0},
    {0x006, 0x894, "UCODE 8", {TID_SEPARATE, 128, 128, 0}, 0},
    {0x006, 0x897, "UCODE 9xm", {0}, 0},
    {0x006, 0x915, "UCODE 9", {TID_SEPARATE, 96, 96, 0}, NO_PASSWORD},
    {0x006, 0x994, "UCODE 8m", {TID_SEPARATE, 96, 96, 32}, 0},
    {0x006, 0x995, "UCODE 9", {TID_SEPARATE, 96, 96, 0}, NO_PASSWORD},
    {0x006, 0xA16, "UCODE 9xe", {TID_SEPARATE, 128, 128, 0}, 0},
    {0x006, 0xA96, "UCODE 9xe", {TID_SEPARATE, 128, 128, 0}, 0},
    {0x006, 0xD12, "UCODE 7xm", {TID_SEPARATE, 448, 448, 1024}, 0},
    {0x006, 0xD92, "UCODE 7xm+", {TID_SEPARATE, 448, 448, 2048}, 0},
    {0x006, 0xF12, "UCODE 7xm", {TID_SEPARATE, 448, 448, 2048}, 0},
    {0x002, 0, "Texas Instruments", {0}, 0},
    {0x007, 0, "STMicroelectronics", {0}, 0},
    {0x00B, 0, "EM Microelectronic", {0}, 0},
    {0x00F, 0, "Quanray Electronics", {0}, 0},
    {0x010, 0, "Fujitsu", {0}, 0},
};

/* Returns the first row of `chips` with these IDs and all bits of `traits`; else a row named "". */
static struct chip find_chip(unsigned maker, unsigned model, int traits)
{
    for (size_t i = 0; i < COUNT(chips); i++)
        if (chips[i].maker == maker && chips[i].model == model &&
            (chips[i].traits & traits) == traits)
            return chips[i];
    return (struct chip){.name = ""};
}

static void describe_chip(struct tid *tid, const struct chip *chip)
{
    tid->model = tid->model_id ? chip->name : "";
    tid->memory = chip->memory;
    tid->has_own_serial = chip->traits & OWN_SERIAL;
    tid->locks_only_whole = chip->traits & WHOLE_LOCK;
    tid->lacks_password = chip->traits & NO_PASSWORD;
}

bool tid_decode(const struct bits *bits, struct tid *tid, const char *field, struct errors *errors)
{
    enum {
        XTID_FLAG = 0x800,
        MAKER_MASK = 0x1FF
    };
    struct bit_reader reader = {bits, 8, field, errors};
    unsigned designer = (unsigned)bits_get(&reader, 12);
    *tid = (struct tid){.maker_id = designer & MAKER_MASK,
                        .model_id = (unsigned)bits_get(&reader, 12)};
    tid->maker = find_chip(tid->maker_id, 0, 0).name;
    struct chip chip = find_chip(tid->maker_id, tid->model_id, 0);
    describe_chip(tid, &chip);
    /* Read the extended TID's header only if present: often just the first 32 bits were read. */
    uint64_t size =
        designer & XTID_FLAG && bits->length > reader.at ? bits_get(&reader, 16) >> 13 : 0;
    for (size_t i = 0; size && i < 8 + 4 * size; i++)
        tid->serial[i] = "0123456789ABCDEF"[bits_get(&reader, 4)];
    if (size)
        snprintf(tid->uri, sizeof tid->uri, "urn:epc:stid:x%03X.x%03X.x%s", designer & 0xFFF,
                 tid->model_id & 0xFFF, tid->serial);
    return !bits_cut_off(&reader) ||
           errors_refuse(errors, field, "cut_off",
                         "the TID is cut off: it has %u bits and needs %zu", bits->length,
                         reader.at);
}

void tid_refine(struct tid *tid, unsigned pc_word)
{
    struct chip chip =
        find_chip(tid->maker_id, tid->model_id, pc_word & EPC_PC_UMI ? UMI_1 : UMI_0);
    if (*chip.name)
        describe_chip(tid, &chip);
}

int tid_user_bits_beside(const struct tid_memory *memory, int epc_bits)
{
    int taken = MAX(0, MIN(epc_bits, memory->most_epc_bits) - memory->least_epc_bits);
    if (memory->sharing == TID_LENT)
        taken = roundup(taken, LENT_BLOCK_BITS);
    return memory->most_user_bits - taken;
}
