#include "sim/tag.h"

#include "base/text.h"

enum {
    UMI = 0x04, /* in the PC word's first byte */
    DEFAULT_BYTES = 12,
};

static const struct {
    uint8_t tid[6];
    int bits;
    bool locks_only_whole;
} chips[] = {
    [CHIP_MONZA_4E] = {{0xE2, 0x80, 0x11, 0x0C, 0x20, 0x00}, 496, false},
    [CHIP_MONZA_R6] = {{0xE2, 0x80, 0x11, 0x60, 0x20, 0x00}, 96, true},
    /* No XTID flag, and yet a number of its own. */
    [CHIP_HIGGS_3] = {{0xE2, 0x00, 0x34, 0x12, 0x01, 0x2C}, 480, false},
};

static void keep_umi(struct tag *tag, const struct settings *settings)
{
    if (settings->umi == UMI_FIXED_1)
        tag->bank[TAG_PC_AT] |= UMI;
    else if (settings->umi != UMI_FREE)
        tag->bank[TAG_PC_AT] &= (uint8_t)~UMI;
}

void tag_init(struct tag *tag, const struct settings *settings, uint64_t serial)
{
    int bits = settings->tag_bits ? settings->tag_bits : chips[settings->chip].bits;
    *tag = (struct tag){.bank = {0, 0, 0x30}, .bank_size = TAG_EPC_AT + (size_t)bits / 8};
    keep_umi(tag, settings);
    memcpy(tag->tid, chips[settings->chip].tid, sizeof chips->tid);
    for (int i = 0; i < 6; i++)
        tag->tid[TAG_TID_BYTES - 1 - i] = (uint8_t)(serial >> 8 * i);
}

size_t tag_epc_bytes(const struct tag *tag)
{
    return 2 * (size_t)(tag->bank[TAG_PC_AT] >> 3);
}

bool tag_write(struct tag *tag, const struct settings *settings, char bank, size_t start,
               size_t count, const char *hex)
{
    size_t given = strlen(hex) / 2;
    if (bank != '1') {
        start = TAG_EPC_AT;
        count = bank == 'A' ? (given + 1) / 2 * 2 : DEFAULT_BYTES;
    }
    if (!text_is_all(hex, TEXT_DIGITS "ABCDEFabcdef") || given > count ||
        start + count > tag->bank_size || tag->lock[0] ||
        !strchr(settings->has_bank_a ? "1AE" : "1E", bank))
        return false;
    for (size_t i = 0; i < count; i++)
        tag->bank[start + i] =
            (uint8_t)(i < given ? text_hex_value(hex[2 * i]) << 4 | text_hex_value(hex[2 * i + 1])
                                : 0);
    if (bank == 'A')
        tag->bank[TAG_PC_AT] = (uint8_t)(count / 2 << 3 | (tag->bank[TAG_PC_AT] & 7));
    tag->is_written |= start + count > TAG_EPC_AT;
    /* The printer reads back what it has written, and voids the label on any difference. */
    uint8_t written = tag->bank[TAG_PC_AT];
    keep_umi(tag, settings);
    return tag->bank[TAG_PC_AT] == written || settings->umi == UMI_MASKED;
}

bool tag_lock(struct tag *tag, const struct settings *settings, char kind)
{
    if (kind != 'W' && chips[settings->chip].locks_only_whole)
        return false;
    if (kind == 'L' && (!tag->password[0] || text_is_all(tag->password, "0")))
        return false;
    tag->lock[0] = kind;
    return true;
}
