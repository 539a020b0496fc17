#include "base/clock.h"
#include "epc/attribute_serial.h"
#include "gs1/ai_value.h"
#include "unit.h"

/* The guideline's examples (figures 6.3-2, 6.4-1 to 6.4-3 and 8-1), with its misprints corrected.
 */
static const struct {
    const char *serial;
    struct attributes attributes;
} examples[] = {
    {"AtQABCDEFGH!123ABCd*", {"11", "210827", "", "", "ABCDEFGH", "123ABCd*"}},
    {"AtQABCDEFGHJKLMNABc*", {"11", "210827", "", "", "ABCDEFGHJKLMN", "ABc*"}},
    {"AtQABc*", {"11", "210827", "", "", "", "ABc*"}},
    {"AtQ!123ABCd*", {"11", "210827", "", "", "", "123ABCd*"}},
    {"Atv0LW3ABCDEFGHIABc,", {"11", "210827", "3203", "000123", "ABCDEFGHI", "ABc,"}},
    {"Atv0LW3ABCDEF!ABCde+", {"11", "210827", "3203", "000123", "ABCDEF", "ABCde+"}},
    {"Ahv0BWDABcde*", {"13", "210827", "3103", "000123", "", "ABcde*"}},
    {"12NY5ABCDEFGHIJKABc!", {"", "", "3203", "012345", "ABCDEFGHIJK", "ABc!"}},
    {"123EZGABc*", {"", "", "3103", "123456", "", "ABc*"}},
    {"123EZG123ABCdefgxy!*", {"", "", "3103", "123456", "", "123ABCdefgxy!*"}},
    {"'ABCDEFGHIJKLMNOABc*", {"", "", "", "", "ABCDEFGHIJKLMNO", "ABc*"}},
    {"CFGWXY%", {"16", "230417", "", "", "", "WXY%"}},
    {"CFG!WXYZ%", {"16", "230417", "", "", "", "WXYZ%"}},
    {"ago123EF6ABCD123WXY%", {"13", "470720", "3101", "123456", "ABCD123", "WXY%"}},
    {"'ABCD123!123WXY%", {"", "", "", "", "ABCD123", "123WXY%"}},
    {"ago789NZ5ABC12!a1B2*", {"13", "470720", "3203", "789355", "ABC12", "a1B2*"}},
    {"Ago789NZ5ABC12!a1B2*", {"13", "210720", "3203", "789355", "ABC12", "a1B2*"}},
    {"A6JABCdefGHIJ1B2*", {"17", "210720", "", "", "ABCdefGHIJ", "1B2*"}},
    {"A6JABC121B3*", {"17", "210720", "", "", "ABC12", "1B3*"}},
    {"AtQABCD!12345*", {"11", "210827", "", "", "ABCD", "12345*"}},
};

static void assert_same(const struct attributes *one, const struct attributes *other)
{
    struct gs1_data data[2] = {0};
    char text[256];
    attribute_to_data(one, &data[0]);
    attribute_to_data(other, &data[1]);
    const char *readable = unit_readable(&data[0]);
    TEXT_SET(text, readable);
    ck_assert(gs1_is_valid(&data[0]));
    ck_assert_str_eq(text, unit_readable(&data[1]));
}

START_TEST(codes_example)
{
    char serial[ATTRIBUTE_SERIAL_SIZE];
    struct attributes decoded;
    ck_assert(attribute_encode(&examples[_i].attributes, serial, "", NULL));
    ck_assert_str_eq(serial, examples[_i].serial);
    ck_assert(attribute_decode(examples[_i].serial, &decoded));
    assert_same(&decoded, &examples[_i].attributes);
}
END_TEST

/* Serials that must not decode. No flag; step one; month character y; 31 April; a delimiter before
 * a short Sequence; a weight with a leading zero that must be stripped; no Sequence. */
static const char *const plain_serials[] = {"A6JABC121B3X", "1B3*",       "AyJABc*", "A3UABc*",
                                            "AtQAB!ABc*",   "012EZGABc*", "AtQB*"};

START_TEST(leaves_plain_serial_alone)
{
    struct attributes decoded;
    ck_assert(!attribute_decode(plain_serials[_i], &decoded));
}
END_TEST

START_TEST(accepts_an_empty_lot_after_a_weight)
{
    struct attributes decoded;
    ck_assert(attribute_decode("123EZ6ABc*", &decoded));
    assert_same(&decoded, &(struct attributes){"", "", "3103", "123456", "", "ABc*"});
}
END_TEST

START_TEST(shows_the_arithmetic)
{
    struct errors errors = {0};
    char serial[ATTRIBUTE_SERIAL_SIZE];
    const struct attributes attributes = {"13", "210720", "3203", "789355", "ABCDEFGH", "001*"};
    ck_assert(!attribute_encode(&attributes, serial, "lot", &errors));
    ck_assert_ptr_nonnull(
        strstr(errors.items[0].message, "date 3 + weight 6 + lot 8 + Sequence 4 = 21"));
    errors_free(&errors);
}
END_TEST

static void random_attributes(struct attributes *attributes)
{
    *attributes = (struct attributes){0};
    if (unit_random(2)) {
        unsigned year = 19 + unit_random(54);
        unsigned month = 1 + unit_random(12);
        unsigned day = unit_random(1 + (unsigned)clock_days_in_month(2000 + (int)year, (int)month));
        const char *code = ai_dates[unit_random(AI_DATE_COUNT)];
        TEXT_SET(attributes->date_ai, code);
        text_put_digits(attributes->date, 6, year * 10000 + month * 100 + day);
    }
    if (unit_random(2)) {
        text_put_digits(attributes->weight_ai, 4, 3100 + 100 * unit_random(2) + unit_random(6));
        text_put_digits(attributes->weight, 6, unit_random(1000000) >> unit_random(20));
    }
    unit_random_text(attributes->lot, &AI_VALUE_SET_82[1], 0, unit_random(2) ? 10 : 0);
    unit_random_text(attributes->sequence, AI_VALUE_SET_82, 3, unit_random(2) ? 8 : 3);
    unit_random_text(strchr(attributes->sequence, '\0'), "!\"%&'()*+,-./:;<=>?_", 1, 1);
}

START_TEST(round_trip_loses_nothing)
{
    int fitted = 0;
    for (int i = 0; i < 20000; i++) {
        struct attributes attributes;
        struct attributes decoded;
        char serial[ATTRIBUTE_SERIAL_SIZE];
        random_attributes(&attributes);
        if (!attribute_encode(&attributes, serial, "", NULL))
            continue;
        fitted++;
        ck_assert_msg(attribute_decode(serial, &decoded), "%s", serial);
        assert_same(&decoded, &attributes);
    }
    ck_assert_int_gt(fitted, 15000);
}
END_TEST

void attribute_tests(TCase *tests)
{
    ADD_ROWS(tests, codes_example, examples);
    ADD_ROWS(tests, leaves_plain_serial_alone, plain_serials);
    tcase_add_test(tests, accepts_an_empty_lot_after_a_weight);
    tcase_add_test(tests, shows_the_arithmetic);
    tcase_add_test(tests, round_trip_loses_nothing);
}
