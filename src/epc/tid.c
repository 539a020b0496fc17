#include "epc/tid.h"

#include <stdio.h>

#include "base/mem.h"

enum {
    OWN_SERIAL = 1, /* in its first 96 bits, with no XTID */
    WHOLE_LOCK = 2,
};

/* The makers and chips that label stock commonly has. Any other is reported by its numbers. */
static const struct chip {
    unsigned maker;
    unsigned model; /* 0 for the maker's own name */
    const char *name;
    int epc_bits; /* 0 where that depends on how the chip is set up */
    int traits;
} chips[] = {
    {0x001, 0, "Impinj", 0, 0},
    {0x001, 0x100, "Monza 4D", 128, 0},
    {0x001, 0x105, "Monza 4QT", 128, 0},
    {0x001, 0x10C, "Monza 4E", 496, 0},
    {0x001, 0x130, "Monza 5", 128, 0},
    {0x001, 0x160, "Monza R6", 96, WHOLE_LOCK},
    {0x001, 0x170, "Monza R6-P", 0, 0},
    {0x001, 0x191, "M730", 128, 0},
    {0x003, 0, "Alien Technology", 0, 0},
    {0x003, 0x412, "Higgs-3", 0, OWN_SERIAL},
    {0x003, 0x414, "Higgs-4", 0, 0},
    {0x003, 0x821, "Higgs-9", 0, 0},
    {0x006, 0, "NXP Semiconductors", 0, 0},
    {0x006, 0x810, "UCODE 7", 128, 0},
    {0x006, 0x894, "UCODE 8", 128, 0},
    {0x006, 0x915, "UCODE 9", 96, 0},
    {0x006, 0x995, "UCODE 9", 96, 0},
    {0x002, 0, "Texas Instruments", 0, 0},
    {0x007, 0, "STMicroelectronics", 0, 0},
    {0x00B, 0, "EM Microelectronic", 0, 0},
    {0x00F, 0, "Quanray Electronics", 0, 0},
    {0x010, 0, "Fujitsu", 0, 0},
};

static struct chip find_chip(unsigned maker, unsigned model)
{
    for (size_t i = 0; i < COUNT(chips); i++)
        if (chips[i].maker == maker && chips[i].model == model)
            return chips[i];
    return (struct chip){.name = ""};
}

bool tid_decode(const struct bits *bits, struct tid *tid, const char *field, struct faults *faults)
{
    enum {
        XTID_FLAG = 0x800,
        MAKER_MASK = 0x1FF
    };
    struct bit_reader reader = {bits, 8, field, faults};
    unsigned designer = (unsigned)bits_get(&reader, 12);
    *tid = (struct tid){.maker_id = designer & MAKER_MASK,
                        .model_id = (unsigned)bits_get(&reader, 12)};
    struct chip chip = find_chip(tid->maker_id, tid->model_id);
    tid->maker = find_chip(tid->maker_id, 0).name;
    tid->model = tid->model_id ? chip.name : "";
    tid->epc_bits = chip.epc_bits;
    tid->has_own_serial = chip.traits & OWN_SERIAL;
    tid->locks_only_whole = chip.traits & WHOLE_LOCK;
    /* Printers are often asked for just the first two words. */
    uint64_t size =
        designer & XTID_FLAG && bits->length > reader.at ? bits_get(&reader, 16) >> 13 : 0;
    for (size_t i = 0; size && i < 8 + 4 * size; i++)
        tid->serial[i] = "0123456789ABCDEF"[bits_get(&reader, 4)];
    if (size)
        snprintf(tid->uri, sizeof tid->uri, "urn:epc:stid:x%03X.x%03X.x%s", designer & 0xFFF,
                 tid->model_id & 0xFFF, tid->serial);
    return !bits_cut_off(&reader) ||
           faults_refuse(faults, field, "cut_off",
                         "the TID is cut off: it has %u bits and needs %zu", bits->length,
                         reader.at);
}
