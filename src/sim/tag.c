#include "sim/tag.h"

#include <sys/param.h>

#include "base/text.h"

enum {
    UMI = 0x04,        /* the user memory indicator: a bit of the PC word's first byte */
    UMI_SOURCE = 0x1F, /* Gen2: a chip may compute UMI as the OR of these bits of user memory */
    DEFAULT_BYTES = 12,
    LENT_BLOCK_BYTES = 8,
};

enum {
    LOCKS_ONLY_WHOLE = 1,
    NO_ACCESS_PASSWORD = 2,
    ONE_PASSWORD = 4,      /* the chip stores one value as both access and kill password */
    LENDS_USER_MEMORY = 8, /* an EPC over DEFAULT_BYTES takes whole blocks of user memory */
};

/* The simulated chips, as their makers' data sheets describe them. */
static const struct {
    uint8_t tid[6];
    int bits;
    int user_bits;
    enum umi umi;
    int traits;
} chips[] = {
    [CHIP_MONZA_4E] = {{0xE2, 0x80, 0x11, 0x0C, 0x20, 0x00}, 496, 128, UMI_MASKED, 0},
    [CHIP_MONZA_R6] = {{0xE2, 0x80, 0x11, 0x60, 0x20, 0x00},
                       96,
                       0,
                       UMI_MASKED,
                       LOCKS_ONLY_WHOLE | NO_ACCESS_PASSWORD},
    /* The Higgs-3 has a serial number in its TID, although its XTID flag is not set. */
    [CHIP_HIGGS_3] =
        {{0xE2, 0x00, 0x34, 0x12, 0x01, 0x2C}, 480, 512, UMI_MASKED, LENDS_USER_MEMORY},
    [CHIP_M750] = {{0xE2, 0x80, 0x11, 0x90, 0x20, 0x00}, 96, 32, UMI_FIXED_1, ONE_PASSWORD},
    [CHIP_M780] = {{0xE2, 0x80, 0x11, 0xC0, 0x20, 0x00}, 496, 128, UMI_FIXED_1, ONE_PASSWORD},
    [CHIP_M781] = {{0xE2, 0x80, 0x11, 0xC1, 0x20, 0x00}, 128, 512, UMI_FIXED_1, ONE_PASSWORD},
    [CHIP_M830] = {{0xE2, 0x80, 0x11, 0xB0, 0x20, 0x00}, 128, 0, UMI_FIXED_0, ONE_PASSWORD},
    [CHIP_M850] = {{0xE2, 0x80, 0x11, 0xB0, 0x20, 0x00}, 96, 32, UMI_FIXED_1, ONE_PASSWORD},
    [CHIP_UCODE_7XM] = {{0xE2, 0x80, 0x6D, 0x12, 0x20, 0x00}, 448, 1024, UMI_FREE, 0},
    [CHIP_UCODE_9] = {{0xE2, 0x80, 0x69, 0x95, 0x20, 0x00}, 96, 0, UMI_MASKED, NO_ACCESS_PASSWORD},
};

static bool has_trait(const struct settings *settings, int trait)
{
    return chips[settings->chip].traits & trait;
}

static enum umi choose_umi(const struct settings *settings)
{
    return settings->umi == UMI_OF_CHIP ? chips[settings->chip].umi : (enum umi)settings->umi;
}

static void keep_umi(struct tag *tag, const struct settings *settings)
{
    enum umi umi = choose_umi(settings);
    if (umi == UMI_FIXED_1 || (umi == UMI_COMPUTED && tag->user[0] & UMI_SOURCE))
        tag->bank[TAG_PC_AT] |= UMI;
    else if (umi != UMI_FREE)
        tag->bank[TAG_PC_AT] &= (uint8_t)~UMI;
}

/* Sets tag->user_size. On a chip with LENDS_USER_MEMORY, a long EPC makes it smaller. */
static void size_user_memory(struct tag *tag, const struct settings *settings)
{
    bool is_own = settings->user_bits < 0;
    tag->user_size = (size_t)(is_own ? chips[settings->chip].user_bits : settings->user_bits) / 8;
    size_t epc_bytes = tag_epc_bytes(tag);
    if (is_own && has_trait(settings, LENDS_USER_MEMORY) && epc_bytes > DEFAULT_BYTES)
        tag->user_size -= roundup(epc_bytes - DEFAULT_BYTES, LENT_BLOCK_BYTES);
    tag->user_written = MIN(tag->user_written, tag->user_size);
}

void tag_init(struct tag *tag, const struct settings *settings, uint64_t serial)
{
    int bits = settings->tag_bits ? settings->tag_bits : chips[settings->chip].bits;
    *tag = (struct tag){.bank = {0, 0, 0x30}, .bank_size = TAG_EPC_AT + (size_t)bits / 8};
    size_user_memory(tag, settings);
    keep_umi(tag, settings);
    memcpy(tag->tid, chips[settings->chip].tid, sizeof chips->tid);
    for (int i = 0; i < 6; i++)
        tag->tid[TAG_TID_BYTES - 1 - i] = (uint8_t)(serial >> 8 * i);
}

size_t tag_epc_bytes(const struct tag *tag)
{
    return 2 * (size_t)(tag->bank[TAG_PC_AT] >> 3);
}

/* Fills `count` bytes from hex digits, padding with zeros. False if the hex is bad or too long. */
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

static bool is_locked(const struct tag *tag, enum tag_area area)
{
    return tag->locks[TAG_EPC][0] == 'W' || strpbrk(tag->locks[area], "LP");
}

static bool write_user(struct tag *tag, const struct settings *settings, size_t start, size_t count,
                       const char *hex)
{
    if (start + count > tag->user_size || is_locked(tag, TAG_USER) ||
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
    if (start + count > tag->bank_size || is_locked(tag, TAG_EPC) ||
        !strchr(settings->has_bank_a ? "1AE" : "1E", bank) ||
        !put_hex(tag->bank + start, count, hex))
        return false;
    if (bank == 'A')
        tag->bank[TAG_PC_AT] = (uint8_t)(count / 2 << 3 | (tag->bank[TAG_PC_AT] & 7));
    tag->is_written |= start + count > TAG_EPC_AT;
    size_user_memory(tag, settings);
    /* The printer reads back what it has written, and voids the label on any difference. */
    uint8_t written = tag->bank[TAG_PC_AT];
    keep_umi(tag, settings);
    return tag->bank[TAG_PC_AT] == written || choose_umi(settings) == UMI_MASKED;
}

static bool write_password(struct tag *tag, const struct settings *settings, enum tag_area area,
                           const char *hex, size_t length)
{
    if (!length)
        return true;
    if (is_locked(tag, area) || (area == TAG_ACCESS && has_trait(settings, NO_ACCESS_PASSWORD)))
        return false;
    for (enum tag_area cell = TAG_KILL; cell <= TAG_ACCESS; cell++)
        if (cell == area || has_trait(settings, ONE_PASSWORD))
            text_copy(tag->passwords[cell], sizeof tag->passwords[cell], hex, length);
    return true;
}

bool tag_write_passwords(struct tag *tag, const struct settings *settings, const char *data)
{
    size_t length = strcspn(data, ",");
    const char *kill = data[length] ? data + length + 1 : "";
    return write_password(tag, settings, TAG_ACCESS, data, length) &&
           write_password(tag, settings, TAG_KILL, kill, strlen(kill));
}

static bool takes_locks(const struct tag *tag, const struct settings *settings,
                        const char kinds[TAG_AREAS])
{
    const char *password = tag->passwords[TAG_ACCESS];
    bool has_password = password[0] && !text_is_all(password, "0");
    bool needs_password = memchr(kinds, 'L', TAG_AREAS) || memchr(kinds, 'U', TAG_AREAS);
    if (has_trait(settings, LOCKS_ONLY_WHOLE) || (needs_password && !has_password))
        return false;
    if (has_trait(settings, ONE_PASSWORD) && kinds[TAG_KILL] != kinds[TAG_ACCESS])
        return false;
    return !kinds[TAG_USER] || tag->user_size;
}

bool tag_lock(struct tag *tag, const struct settings *settings, const char kinds[TAG_AREAS])
{
    if (!takes_locks(tag, settings, kinds))
        return false;
    for (int area = 0; area < TAG_AREAS; area++)
        if (kinds[area])
            tag->locks[area][0] = kinds[area];
    return true;
}

void tag_lock_whole(struct tag *tag)
{
    tag->locks[TAG_EPC][0] = 'W';
}
