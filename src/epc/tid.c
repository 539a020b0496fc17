#include "epc/tid.h"

#include <stdio.h>

#include "base/mem.h"

/* The makers and chips that label stock commonly has. Any other is reported by its numbers. */
static const struct {
    unsigned maker;
    unsigned model; /* 0 for the maker's own name */
    const char *name;
} names[] = {
    {0x001, 0, "Impinj"},
    {0x001, 0x100, "Monza 4D"},
    {0x001, 0x105, "Monza 4QT"},
    {0x001, 0x10C, "Monza 4E"},
    {0x001, 0x130, "Monza 5"},
    {0x001, 0x160, "Monza R6"},
    {0x001, 0x170, "Monza R6-P"},

    {0x001, 0x191, "M730"},
    {0x003, 0, "Alien Technology"},
    {0x003, 0x412, "Higgs-3"},
    {0x003, 0x414, "Higgs-4"},

    {0x003, 0x821, "Higgs-9"},
    {0x006, 0, "NXP Semiconductors"},
    {0x006, 0x810, "UCODE 7"},
    {0x006, 0x894, "UCODE 8"},
    {0x006, 0x915, "UCODE 9"},
    {0x006, 0x995, "UCODE 9"},
    {0x002, 0, "Texas Instruments"},
    {0x007, 0, "STMicroelectronics"},
    {0x00B, 0, "EM Microelectronic"},
    {0x00F, 0, "Quanray Electronics"},
    {0x010, 0, "Fujitsu"},
};

static const char *find_name(unsigned maker, unsigned model)
{
    for (size_t i = 0; i < COUNT(names); i++)
        if (names[i].maker == maker && names[i].model == model)
            return names[i].name;
    return "";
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
    tid->maker = find_name(tid->maker_id, 0);
    tid->model = tid->model_id ? find_name(tid->maker_id, tid->model_id) : "";
    /* Printers are often asked for just the first two words. */
    uint64_t size =
        designer & XTID_FLAG && bits->length > reader.at ? bits_get(&reader, 16) >> 13 : 0;
    for (size_t i = 0; size && i < 8 + 4 * size; i++)
        tid->serial[i] = "0123456789ABCDEF"[bits_get(&reader, 4)];
    if (size)
        snprintf(tid->uri, sizeof tid->uri, "urn:epc:stid:x%03X.x%03X.x%s", designer & 0xFFF,
                 tid->model_id & 0xFFF, tid->serial);
    return !bits_cut_off(&reader) ||
           faults_add(faults, field, "cut_off", "the TID is cut off: it has %u bits and needs %zu",
                      bits->length, reader.at);
}
