#include "epc/aidc_data.h"
#include "epc/uri.h"
#include "gs1/ai_value.h"
#include "unit.h"

static void random_epc(const struct epc_scheme *scheme, struct epc *epc)
{
    static const char *const hosts[] = {"id.example.com", "QR.EXAMPLE.ORG", "www.a.com.au",
                                        "x.tech", "a.coffee.zw:8443"};
    const struct epc_family *family = scheme->family;
    identity_start(epc, scheme);
    epc->filter = (int)unit_random(1u << scheme->filter_bits);
    for (size_t i = 0; !family->key && i < family->parts; i++)
        unit_random_text(epc->parts.items[i], TEXT_DIGITS, i ? 1 : 5, 6);
    if (!family->key)
        return;
    unit_add_random(&epc->data, family->key);
    if (family->serial && !(family->serial_optional && unit_random(2)))
        unit_add_random(&epc->data, family->serial);
    if (scheme->flags & SCHEME_DATED)
        unit_add_random(&epc->data, ai_dates[unit_random(AI_DATE_COUNT)]);
    if (scheme->flags & SCHEME_PLUS && unit_random(2))
        unit_add_random(&epc->data, "400");
    if (scheme->flags & SCHEME_HOSTED)
        stpcpy(epc->hostname, hosts[unit_random(COUNT(hosts))]);
    if (!(scheme->flags & SCHEME_PLUS))
        epc->prefix_length = SCHEME_PREFIX_MIN + unit_random(7);
}

static void assert_same(const struct epc *one, const struct epc *other)
{
    ck_assert_ptr_eq(one->scheme, other->scheme);
    ck_assert_int_eq(one->filter, other->filter);
    ck_assert_uint_eq(one->prefix_length, other->prefix_length);
    ck_assert_str_eq(one->hostname, other->hostname);
    ck_assert_uint_eq(one->data.count, other->data.count);
    for (size_t i = 0; i < one->data.count; i++)
        ck_assert_str_eq(one->data.items[i].value,
                         gs1_value(&other->data, one->data.items[i].code));
    for (size_t i = 0; i < SCHEME_PARTS_MAX; i++)
        ck_assert_str_eq(one->parts.items[i], other->parts.items[i]);
}

static void assert_round_trip(const struct epc *epc, struct bits bits)
{
    struct epc back;
    struct buf uri = {0};
    ck_assert(epc_decode(&bits, &back, "", NULL));
    assert_same(epc, &back);
    if (uri_write_tag(epc, &uri)) {
        ck_assert_msg(uri_parse(uri.data, &back, "", NULL, NULL), "%s", uri.data);
        assert_same(epc, &back);
    }
    buf_free(&uri);
}

START_TEST(round_trip_loses_nothing)
{
    unsigned partitions = 0;
    int encoded = 0;
    for (int i = 0; i < 100000 && encoded < 300; i++) {
        struct epc epc;
        struct bits bits;
        random_epc(&scheme_table[_i], &epc);
        if (!epc_encode(&epc, &bits, "", NULL))
            continue;
        encoded++;
        partitions |= 1u << epc.prefix_length;
        assert_round_trip(&epc, bits);
    }
    ck_assert_int_eq(encoded, 300);
    ck_assert_uint_eq(partitions,
                      scheme_table[_i].fields[0].coding == CODING_PREFIX ? 0x7Fu << 6 : 1);
}
END_TEST

/* Wholly random bits are almost never valid, so most of these are a good EPC with bits flipped. */
START_TEST(random_bits_give_an_error_or_a_stable_value)
{
    int decoded = 0;
    for (int i = 0; i < 100000 && decoded < 200; i++) {
        struct epc epc;
        struct bits bits;
        random_epc(&scheme_table[_i], &epc);
        if (!epc_encode(&epc, &bits, "", NULL))
            continue;
        bits.length = (uint16_t)(16 * bits_words(&bits));
        for (unsigned flips = 1 + unit_random(i % 4 ? 3 : 200); flips; flips--)
            bits.bytes[1 + unit_random(bits.length / 8 - 1u)] ^= (uint8_t)(1u << unit_random(8));
        struct errors errors = {0};
        if (!epc_decode(&bits, &epc, "", &errors)) {
            ck_assert_str_ne(unit_code(&errors), "");
            continue;
        }
        decoded++;
        struct bits again;
        ck_assert(epc_encode(&epc, &again, "", NULL));
        assert_round_trip(&epc, again);
        if (!(epc.scheme->flags & SCHEME_PLUS))
            ck_assert_mem_eq(again.bytes, bits.bytes, sizeof bits.bytes);
    }
    ck_assert_int_eq(decoded, 200);
}
END_TEST

/* Table F leaves out 03 and 8014 on purpose; the others are newer than it. */
START_TEST(table_f_codes_every_ai)
{
    static const char absent[] = "03 717 8014 8040 8041 8042 8043";
    for (size_t i = 0; i < 20 * ai_table_count; i++) {
        const char *code = ai_table[i % ai_table_count].first;
        struct gs1_data data = {0};
        struct bits bits = {0};
        unit_add_random(&data, code);
        aidc_put_code(&bits, code);
        bool coded = aidc_put(&bits, code, data.items[0].value, "", NULL);
        ck_assert_msg(coded == (text_word_index(absent, code) < 0), "(%s)", code);
        if (!coded || bits.length > BITS_MAX)
            continue;
        struct bit_reader reader = {.bits = &bits};
        char read_code[AI_CODE_SIZE];
        char value[AI_VALUE_SIZE];
        ck_assert(aidc_get_code(&reader, read_code) && aidc_get(&reader, read_code, value));
        ck_assert_str_eq(read_code, code);
        ck_assert_str_eq(value, data.items[0].value);
        ck_assert_uint_eq(reader.at, bits.length);
    }
}
END_TEST

/* The sizes that table F prints, one AI for each method. */
static const struct {
    const char *code;
    const char *value;
    int bits;
} sizes[] = {
    {"02", "10614141234568", 56},         {"20", "99", 7},         {"402", "95211416137326966", 57},
    {"4309", "02790858483015297971", 67}, {"4307", "NZ", 12},      {"4321", "1", 1},
    {"4324", "3006231430", 27},           {"4330", "142684-", 21}, {"7007", "331002", 17},
    {"7007", "331002331003", 33},         {"7011", "321207", 18},  {"8008", "25010809", 23},
    {"8008", "250108090559", 35},         {"7258", "1/3", 8},      {"30", "123", 4 + 10},
    {"421", "840AB", 10 + 3 + 4 + 8},
};

START_TEST(value_has_the_size_of_table_f)
{
    struct bits bits = {0};
    ck_assert(aidc_put(&bits, sizes[_i].code, sizes[_i].value, "", NULL));
    ck_assert_int_eq(bits.length, sizes[_i].bits);
}
END_TEST

void epc_property_tests(TCase *tests)
{
    tcase_add_loop_test(tests, round_trip_loses_nothing, 0, (int)scheme_table_count);
    tcase_add_loop_test(tests, random_bits_give_an_error_or_a_stable_value, 0,
                        (int)scheme_table_count);
    tcase_add_test(tests, table_f_codes_every_ai);
    ADD_ROWS(tests, value_has_the_size_of_table_f, sizes);
}
