#include "sim/tag.h"

#include <sys/param.h>

#include "base/text.h"

enum {
    UMI = 0x04,        /* in the PC word's first byte */
    UMI_SOURCE = 0x1F, /* Gen2: a chip may compute it as the OR of these bits of user memory */
    DEFAULT_BYTES = 12,
};

static const struct {
    uint8_t tid[6];
    int bits;
    int user_bits;
    bool locks_only_whole;
} chips[] = {
    [CHIP_MONZA_4E] = {{0xE2, 0x80, 0x11, 0x0C, 0x20, 0x00}, 496, 128, false},
    [CHIP_MONZA_R6] = {{0xE2, 0x80, 0x11, 0x60, 0x20, 0x00}, 96, 0, true},
    /* No XTID flag, and yet a number of its own. */
    [CHIP_HIGGS_3] = {{0xE2, 0x00, 0x34, 0x12, 0x01, 0x2C}, 480, 512, false},
};

static void keep_umi(struct tag *tag, const struct settings *settings)
{
    if (settings->umi == UMI_FIXED_1 ||
        (settings->umi == UMI_COMPUTED && tag->user[0] & UMI_SOURCE))
        tag->bank[TAG_PC_AT] |= UMI;
    else if (settings->umi != UMI_FREE)
        tag->bank[TAG_PC_AT] &= (uint8_t)~UMI;
}

void tag_init(struct tag *tag, const struct settings *settings, uint64_t serial)
{
    int bits = settings->tag_bits ? settings->tag_bits : chips[settings->chip].bits;
    *tag = (struct tag){.bank = {0, 0, 0x30}, .bank_size = TAG_EPC_AT + (size_t)bits / 8};
    int user_bits = settings->user_bits < 0 ? chips[settings->chip].user_bits : settings->user_bits;
    tag->user_size = (size_t)user_bits / 8;
    keep_umi(tag, settings);
    memcpy(tag->tid, chips[settings->chip].tid, sizeof chips->tid);
    for (int i = 0; i < 6; i++)
        tag->tid[TAG_TID_BYTES - 1 - i] = (uint8_t)(serial >> 8 * i);
}

size_t tag_epc_bytes(const struct tag *tag)
{
    return 2 * (size_t)(tag->bank[TAG_PC_AT] >> 3);
}

/* The rest of the bytes become zeros. */
static bool put_hex(uint8_t *bytes, size_t count, const char *hex)
{
    size_t given = strlen(hex) / 2;
    if (!text_is_all(hex, TEXT_DIGITS "ABCDEFabcdef") || given > count)
        return false;
    memset(bytes, 0, count);
    for (size_t i = 0; i < given; i++)
        bytes[i] = (uint8_t)(text_hex_value(hex[2 * i]) << 4 | text_hex_value(hex[2 * i + 1]));
    return true;
}

static bool write_user(struct tag *tag, const struct settings *settings, size_t start, size_t count,
                       const char *hex)
{
    if (start + count > tag->user_size || tag->user_lock[0] || tag->lock[0] == 'W' ||
        !put_hex(tag->user + start, count, hex))
        return false;
    tag->user_written = MAX(tag->user_written, start + count);
    keep_umi(tag, settings);
    return true;
}

bool tag_write(struct tag *tag, const struct settings *settings, char bank, size_t start,
               size_t count, const char *hex)
{
    if (bank == '3')
        return write_user(tag, settings, start, count, hex);
    if (bank != '1') {
        start = TAG_EPC_AT;
        count = bank == 'A' ? (strlen(hex) / 2 + 1) / 2 * 2 : DEFAULT_BYTES;
    }
    if (start + count > tag->bank_size || tag->lock[0] ||
        !strchr(settings->has_bank_a ? "1AE" : "1E", bank) ||
        !put_hex(tag->bank + start, count, hex))
        return false;
    if (bank == 'A')
        tag->bank[TAG_PC_AT] = (uint8_t)(count / 2 << 3 | (tag->bank[TAG_PC_AT] & 7));
    tag->is_written |= start + count > TAG_EPC_AT;
    /* The printer reads back what it has written, and voids the label on any difference. */
    uint8_t written = tag->bank[TAG_PC_AT];
    keep_umi(tag, settings);
    return tag->bank[TAG_PC_AT] == written || settings->umi == UMI_MASKED;
}

bool tag_lock(struct tag *tag, const struct settings *settings, char kind, char user_kind)
{
    if (kind != 'W' && chips[settings->chip].locks_only_whole)
        return false;
    if (kind == 'L' && (!tag->password[0] || text_is_all(tag->password, "0")))
        return false;
    if (user_kind && !tag->user_size)
        return false;
    tag->lock[0] = kind;
    tag->user_lock[0] = user_kind;
    return true;
}
