/* Tags and barcodes share an alphabet. These sweeps aim at the texts that are valid as both. */
#include "epc/scan_or_tag_reading.h"
#include "gs1/scanned.h"
#include "unit.h"

enum {
    TAGS = 6000,
    SCANS = 60000,
    PADDED_DIGITS = 64,
};

static const char *const schemes[] = {"sgtin-198", "sgtin-96", "sscc-96", "sgtin+", "sscc+"};

static bool is_elements(const char *text)
{
    struct gs1_data data;
    data.count = 0;
    return scanned_read(text, &(struct scanned_source){.field = ""}, &data);
}

static bool is_same_item(const struct epc *one, const void *context)
{
    const struct epc *other = context;
    return one->family == other->family && one->data.count == other->data.count &&
           !strcmp(gs1_value(&one->data, "00"), gs1_value(&other->data, "00")) &&
           !strcmp(gs1_value(&one->data, "01"), gs1_value(&other->data, "01")) &&
           !strcmp(gs1_value(&one->data, "21"), gs1_value(&other->data, "21"));
}

static bool make_tag(const char *scheme, struct epc *epc, char hex[BITS_HEX_SIZE])
{
    char value[AI_VALUE_SIZE];
    identity_start(epc, scheme_by_name(scheme));
    const struct epc_family *family = epc->scheme->family;
    epc->filter = (int)unit_random(8);
    epc->prefix_length = epc->scheme->flags & SCHEME_PLUS ? 0 : SCHEME_PREFIX_MIN + unit_random(7);
    unit_random_text(value, TEXT_DIGITS, family->digits, family->digits);
    value[family->digits - 1] = text_check_digit(value, family->digits - 1);
    gs1_add(&epc->data, family->key, value, "", NULL);
    /* A serial that ends in a zero byte makes padding hardest to tell. */
    snprintf(value, sizeof value, "%u", (1 + unit_random(100000)) << (unit_random(2) ? 8 : 0));
    if (family->serial)
        gs1_add(&epc->data, family->serial, value, "", NULL);
    struct bits bits;
    if (!epc_encode(epc, &bits, "", NULL))
        return false;
    bits_to_hex(&bits, hex);
    return true;
}

static void assert_reads_back(const char *text, const struct epc *epc, struct dump_owner owner)
{
    static const enum reading_kind kinds[] = {READING_ANY, READING_ITEM, READING_EPC};
    for (size_t i = 0; i < COUNT(kinds); i++) {
        struct reading reading;
        if (!reading_parse_owned(text, kinds[i], owner, &reading, "", NULL, NULL) ||
            !reading.epc.scheme || !is_same_item(&reading.epc, epc))
            ck_abort_msg("%s is not read back as kind %d", text, kinds[i]);
    }
}

/* Anybody's tag reads back alone and behind its PC word; the plant's own also with padding. */
static void assert_each_form_reads_back(const char *hex, const struct epc *epc)
{
    const struct dump_owner nobody = {0};
    const struct dump_owner plant = {is_same_item, epc};
    unsigned pc = (unsigned)strlen(hex) / 4 << 11 | (unit_random(2) ? EPC_PC_UMI : 0);
    int zeros = 4 * (1 + (int)unit_random(4));
    char text[DUMP_SIZE + PADDED_DIGITS];
    assert_reads_back(hex, epc, nobody);
    snprintf(text, sizeof text, "%04X%s", pc, hex);
    assert_reads_back(text_lower(text), epc, nobody);
    snprintf(text, sizeof text, "%s%0*d", hex, zeros, 0);
    assert_reads_back(text, epc, plant);
    snprintf(text, sizeof text, "%04X%s%0*d", pc, hex, zeros, 0);
    assert_reads_back(text, epc, plant);
}

START_TEST(every_tag_reads_back)
{
    for (int i = 0; i < TAGS; i++) {
        struct epc epc;
        char hex[BITS_HEX_SIZE];
        if (make_tag(schemes[_i], &epc, hex))
            assert_each_form_reads_back(hex, &epc);
    }
}
END_TEST

/* The headers of these two schemes start many AIs. */
static const char *const schemes_like_ais[] = {"sgtin-198", "sscc-96"};

START_TEST(a_tag_that_is_also_elements_reads_back)
{
    int found = 0;
    for (int i = 0; i < 2000000 && found < 200; i++) {
        struct epc epc;
        char hex[BITS_HEX_SIZE];
        if (!make_tag(schemes_like_ais[_i], &epc, hex) || !is_elements(hex))
            continue;
        found++;
        assert_each_form_reads_back(hex, &epc);
    }
    ck_assert_int_eq(found, 200);
}
END_TEST

/* A label's first or second symbol, as a scanner sends it that gives no identifier. */
static void make_scan(struct buf *scan)
{
    static const char *const weights[] = {"3102", "3103", "3201", "3202", "3302", "3401"};
    char digits[AI_VALUE_SIZE];
    if (!unit_random(3)) {
        unit_random_text(digits, "0033", 13, 13);
        buf_printf(scan, "01%s%c", digits, text_check_digit(digits, 13));
    }
    buf_printf(scan, "%s%06u", weights[unit_random(COUNT(weights))], unit_random(9999));
    if (unit_random(2))
        buf_printf(scan, "1126%02u%02u", 1 + unit_random(12), 1 + unit_random(28));
    unit_random_text(digits, unit_random(2) ? TEXT_DIGITS : "00000A", 4, 12);
    buf_printf(scan, "%s%s", unit_random(2) ? "10" : "21", digits);
}

START_TEST(no_scan_is_silently_taken_for_a_tag)
{
    int doubted = 0;
    for (int i = 0; i < SCANS; i++) {
        struct buf scan = {0};
        struct errors warnings = {0};
        struct reading reading;
        enum reading_kind kind = (enum reading_kind)unit_random(READING_BARCODE + 1);
        make_scan(&scan);
        bool is_read = reading_parse(scan.data, kind, &reading, "", NULL, &warnings);
        bool is_tag = is_read && reading.epc.scheme;
        if (is_tag && (!warnings.count || kind == READING_BARCODE || scan.data[0] == '0'))
            ck_abort_msg("%s is taken for a tag as kind %d", scan.data, kind);
        doubted += is_tag || !is_read;
        errors_free(&warnings);
        buf_free(&scan);
    }
    ck_assert_int_gt(doubted, 100);
}
END_TEST

void epc_reading_tests(TCase *tests)
{
    ADD_ROWS(tests, every_tag_reads_back, schemes);
    ADD_ROWS(tests, a_tag_that_is_also_elements_reads_back, schemes_like_ais);
    tcase_add_test(tests, no_scan_is_silently_taken_for_a_tag);
}
