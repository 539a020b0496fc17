#include "epc/packed_fields.h"
#include "epc/packed_objects.h"
#include "unit.h"

/* Adds the 0 and 1 of a text, whose other characters are remarks. */
static void add_bits(const char *text, struct buf *bits)
{
    for (; *text; text++)
        if (*text == '0' || *text == '1')
            packed_field_put(bits, *text == '1', 1);
}

static const char *bracketed(const struct packed_list *list)
{
    static struct buf text;
    buf_truncate(&text, 0);
    for (size_t i = 0; i < list->count; i++)
        buf_printf(&text, "[%s]%s", list->items[i].code, list->items[i].value);
    return buf_text(&text);
}

static void read_valid(const char *hex, struct packed_list *list)
{
    struct errors errors = {0};
    ck_assert_msg(packed_read(hex, list, "user", &errors, &errors) && !errors.count, "%s: %s", hex,
                  errors.count ? errors.items->message : "");
}

/* Valid until the next call. */
static const char *write_valid(const struct gs1_data *data)
{
    static struct buf hex;
    struct errors errors = {0};
    buf_truncate(&hex, 0);
    ck_assert_msg(packed_write(data, &hex, "user", &errors), "%s: %s", unit_readable(data),
                  errors.count ? errors.items->message : "");
    ck_assert_uint_eq(hex.length % 4, 0);
    return hex.data;
}

static void check_round_trip(const struct gs1_data *data)
{
    struct packed_list list;
    read_valid(write_valid(data), &list);
    ck_assert_uint_eq(list.count, data->count);
    for (size_t i = 0; i < list.count; i++)
        ck_assert_str_eq(list.items[i].value, gs1_value(data, list.items[i].code));
}

/* The two encoders may differ in their bits, so ours is checked through the decoder that has just
 * read the other's. */
START_TEST(agrees_with_another_implementation)
{
    FILE *file = unit_open_vectors("packed-objects.tsv");
    if (!file)
        return;
    int rows = 0;
    for (char *cells[3]; unit_next_row(file, cells, 3); rows++) {
        struct packed_list list;
        struct gs1_data data = {0};
        read_valid(cells[0], &list);
        ck_assert_str_eq(bracketed(&list), cells[1]);
        bool is_good = packed_read_elements(&list, &data, "user", NULL);
        ck_assert_msg(is_good || strcmp(cells[2], "yes") != 0, "%s", cells[1]);
        if (is_good && data.count)
            check_round_trip(&data);
    }
    fclose(file);
    ck_assert_int_ge(rows, 154);
}
END_TEST

/* Worked by hand from annex I. The first is annex L's example under the IDs of table F.2: its last
 * 108 bits, from the format bits on, are as printed there. */
static const char *const written[][2] = {
    {"(17)061031(3912)978123456(10)1A23B456CD", "894A869612550EE67E933EB002463C4800E1BD00"},
    {"(10)A", "891202443000"},
    {"(17)270131", "891604D07CCE0000"},
    {"(7004)7", "8908101B4700"}, /* three octets, so led by flags */
};

START_TEST(epc_write_mode_and_reads_by_the_standard)
{
    struct gs1_data data;
    unit_data(written[_i][0], &data);
    ck_assert_str_eq(write_valid(&data), written[_i][1]);
    check_round_trip(&data);
}
END_TEST

/* The objects above, put together in other ways. */
static const char *const arrangements[][2] = {
    {"89 12024430 1604D07CCE 00", "[10]A[17]270131"},
    {"89 04 04 12024430 04 1604D07CCE 04 00", "[10]A[17]270131"},
    {"89 0501 12024430 0503FFFF 1604D07CCE 00", "[10]A[17]270131"},
    {"89 058003FF 12024430 00", "[10]A"},
    {"89 0816024430 00", "[10]A"},
    {"89 12024430 12024430 00", "[10]A"},
    {"0x89:12:02:44:30:00 1604d07cce", "[10]A"},
    {"8900", ""},
};

START_TEST(reads_several_objects_and_padding)
{
    struct packed_list list;
    read_valid(arrangements[_i][0], &list);
    ck_assert_str_eq(bracketed(&list), arrangements[_i][1]);
}
END_TEST

/* Worked by hand from I.8.2 and annex K: base, prefix, suffix, map, and then the numbers. */
static const char *const texts[][2] = {
    {"0, 1 1 01 000, 0, no map, 00001101101111101111100", "12A34"},
    {"0, 0, 1 1 11 000, no map, 00001010111100100000010100001010", "A1**B"},
    {"11, 1 1 11 000, 0, 1, 00001010111100100000010100001010 01100001", "A1**Ba"},
    {"10, 1 1 11 000, 0, no map, 010111010100011001000111000000001000111", "a1A\035 9"},
    {"0, 1 1 00 000, 1 1 10 001, 0, 000100101101011010000111 "
     "0000010101110011000000001111101100101010",
     "1234567ABCDEFGH"},
    {"0, 1 0 01 000 1 11 000, 0, no map, 00001101101111101111100 "
     "00001010111100100000010100001010",
     "12A34A1**B"},
    {"0, 0, 1 0 11 000 1 01 000, no map, 00001101101111101111100 "
     "00001010111100100000010100001010",
     "A1**B12A34"},
    {"0, 0, 0, 111111, 101010101110110001011000000000", "/A/["},
    {"0, 0, 0, 1, 11011", NULL},      /* a shift with nothing behind it */
    {"0, 0, 0, 0, 1010", NULL},       /* ten as one digit */
    {"0, 0, 0, 1, 0000", NULL},       /* a bit short */
    {"0, 1 1 00 111, 0, 0000", NULL}, /* a run of twenty */
};

START_TEST(reads_runs_and_shifts)
{
    struct buf bits = {0};
    struct buf text = {0};
    add_bits(texts[_i][0], &bits);
    struct packed_reader reader = {.bits = &bits, .end = bits.length};
    packed_field_get_text(&reader, &text);
    ck_assert_pstr_eq(reader.is_broken ? NULL : text.data, texts[_i][1]);
    buf_free(&bits);
    buf_free(&text);
}
END_TEST

/* From figure J.4.1-1: base, values, bits. Past a group's size, a new group starts. */
static const unsigned sizes[][3] = {
    {10, 48, 160}, {10, 49, 164}, {10, 28, 94},  {13, 43, 160}, {13, 44, 164},
    {13, 27, 100}, {30, 32, 158}, {30, 33, 163}, {30, 11, 54},  {40, 30, 160},
    {40, 31, 166}, {74, 25, 156}, {74, 24, 150}, {84, 25, 160}, {256, 21, 168},
};

START_TEST(counts_bits_as_annex_k)
{
    ck_assert_uint_eq(packed_field_bits_for_values(sizes[_i][0], sizes[_i][1]), sizes[_i][2]);
}
END_TEST

/* I.7.2. */
static const struct {
    struct packed_part part;
    size_t length;
    const char *bits;
} lengths[] = {
    {{3, 6, true}, 6, "11"},
    {{6, 6, true}, 6, ""},
    {{1, 20, false}, 15, "1110"},
    {{1, 20, false}, 16, "1111 0000"},
    {{1, 40, false}, 31, "1111 1111 0000"},
    {{1, 70, false}, 70, "1000101"},
    {{1, 0, false}, 45, "1111 1111 1110"},
    {{1, 0, false}, 46, "1111 1111 1111 000001"},
    {{1, 0, false}, 77, "1111 1111 1111 100001 000000"},
};

START_TEST(codes_lengths)
{
    struct buf expected = {0};
    struct buf bits = {0};
    add_bits(lengths[_i].bits, &expected);
    packed_field_put_length(&bits, &lengths[_i].part, lengths[_i].length);
    ck_assert_uint_eq(bits.length, expected.length);
    ck_assert_mem_eq(buf_text(&bits), buf_text(&expected), bits.length);
    struct packed_reader reader = {.bits = &expected, .end = expected.length};
    ck_assert_uint_eq(packed_field_get_length(&reader, &lengths[_i].part), lengths[_i].length);
    buf_free(&expected);
    buf_free(&bits);
}
END_TEST

static const char *const refusals[][3] = {
    {"0911030A0B0C00", "not_supported", "No-Directory method"},
    {"4900", "not_supported", "the Directory method"},
    {"8A1202443000", "not_supported", "Data Format"},
    {"A9001202443000", "not_supported", "extended DSFID"},
    {"8907051202443000", "not_supported", "directory"},
    {"89091602443000", "not_supported", "addendum"},
    {"890A1602443000", "not_supported", "non-default ID Lists"},
    {"890E1602443000", "not_supported", "ID Map"},
    {"891404941F330000", "not_supported", "compaction of the No-Directory"},
    {"89061202443000", "bad_coding", "reserved"},
    {"8905001202443000", "bad_coding", "padding"},
    {"891600507CCE0000", "bad_coding", "ID that table"},
    {"891604FFFFFE0000", "bad_coding", "does not fit"},
    {"891A0A1A00003000", "bad_coding", "last digit"},
    {"891202440000", "bad_coding", "padding"},
    {"891604D0", "cut_off", "4 at least"},
    {"89120244301202445000", "conflict", "twice"},
    {"89120244300", "bad_length", "11 hex digits"},
    {"89I202443000", "bad_character", "character 3"},
};

START_TEST(refuses_by_name)
{
    struct packed_list list;
    struct errors errors = {0};
    ck_assert(!packed_read(refusals[_i][0], &list, "user", &errors, NULL));
    ck_assert_msg(strstr(errors.items->message, refusals[_i][2]), "%s", errors.items->message);
    ck_assert_str_eq(unit_code(&errors), refusals[_i][1]);
}
END_TEST

static const char *const unwritable[][2] = {
    {"(02)10614141234568", "missing_ai"},
    {"(37)4", "missing_ai"},
    {"(254)A", "missing_ai"},
    {"(415)9521141000007", "missing_ai"},
    {"(717)1", "not_in_tag"},
    {"(235)A1", "not_in_tag"},
    {"(710)12", "not_in_tag"},
    {"(425)276250", "not_in_tag"},
};

START_TEST(refuses_what_the_table_cannot_hold)
{
    struct gs1_data data;
    struct buf hex = {0};
    struct errors errors = {0};
    unit_data(unwritable[_i][0], &data);
    ck_assert(!packed_write(&data, &hex, "user", &errors));
    ck_assert_str_eq(unit_code(&errors), unwritable[_i][1]);
}
END_TEST

/* With a random one of the row's codes, and the partners that table F.2 gives it. */
static void add_random_row(const struct ai *ai, struct gs1_data *data)
{
    char code[AI_CODE_SIZE];
    size_t length = strlen(ai->first);
    unsigned first = (unsigned)text_digits_value(ai->first, length);
    text_put_digits(code, length,
                    first + unit_random((unsigned)text_digits_value(ai->last, length) - first + 1));
    const struct packed_row *row = packed_table_by_code(code);
    if (row && packed_table_leader(row))
        unit_add_random(data, packed_table_leader(row)->code);
    if (row)
        unit_add_random(data, code);
    if (row && packed_table_follower(row))
        unit_add_random(data, packed_table_follower(row)->code);
}

/* The table is narrower than GS1's rules for some AIs, so not every random value can be written. */
START_TEST(every_ai_of_the_table_comes_back)
{
    const struct ai *ai = &ai_table[_i];
    bool has_row = text_word_index("03 717 8009 8014 8040 8041 8042 8043", ai->first) < 0;
    ck_assert_msg(has_row == (packed_table_by_code(ai->first) != NULL), "(%s)", ai->first);
    int rounds = 0;
    for (int i = 0; has_row && i < 5000 && rounds < 20; i++) {
        struct gs1_data data = {0};
        struct buf hex = {0};
        for (unsigned others = unit_random(7); others; others--)
            add_random_row(&ai_table[unit_random((unsigned)ai_table_count)], &data);
        add_random_row(ai, &data);
        if (packed_write(&data, &hex, "", NULL)) {
            check_round_trip(&data);
            rounds++;
        }
        buf_free(&hex);
    }
    ck_assert_int_eq(rounds, has_row ? 20 : 0);
}
END_TEST

void packed_tests(TCase *tests)
{
    tcase_add_test(tests, agrees_with_another_implementation);
    ADD_ROWS(tests, epc_write_mode_and_reads_by_the_standard, written);
    ADD_ROWS(tests, reads_several_objects_and_padding, arrangements);
    ADD_ROWS(tests, reads_runs_and_shifts, texts);
    ADD_ROWS(tests, counts_bits_as_annex_k, sizes);
    ADD_ROWS(tests, codes_lengths, lengths);
    ADD_ROWS(tests, refuses_by_name, refusals);
    ADD_ROWS(tests, refuses_what_the_table_cannot_hold, unwritable);
    tcase_add_loop_test(tests, every_ai_of_the_table_comes_back, 0, (int)ai_table_count);
}
