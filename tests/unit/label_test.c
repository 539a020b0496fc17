#include <limits.h>
#include <stdlib.h>
#include <sys/param.h>
#include <zint.h>

#include "config/config.h"
#include "gs1/ai_value.h"
#include "job/numbering.h"
#include "layout/symbol_fit.h"
#include "layout/value.h"
#include "unit.h"

/* The fewest Code 128 symbol characters for a scan's text, over code sets B and C. A separator is
 * FNC1, which both sets have. Set A has nothing for GS1's characters that set B lacks. */
static int fewest_characters(const char *text)
{
    int in_b[64] = {0};
    int in_c[64] = {0};
    for (size_t i = strlen(text); i--;) {
        int single = 1 + in_b[i + 1];
        int pair = text_is_digit(text[i]) && text_is_digit(text[i + 1]) ? 1 + in_c[i + 2] : 99;
        if (text[i] == '\035')
            pair = 1 + in_c[i + 1];
        in_b[i] = MIN(single, 1 + pair);
        in_c[i] = MIN(pair, 1 + single);
    }
    return MIN(in_b[0], in_c[0]);
}

/* Start, FNC1, check and stop take 46 modules, and every other symbol character 11. */
static void assert_shortest(const struct gs1_data *data)
{
    struct barcode_row row;
    struct buf scan = {0};
    gs1_write_scan(data->items, data->count, &scan);
    ck_assert_msg(barcode_encode_row(data->items, data->count, &row), "%s", unit_readable(data));
    ck_assert_msg(row.width == 46 + 11 * fewest_characters(scan.data), "%s", unit_readable(data));
    ck_assert_int_le(barcode_least_width(data->items, data->count), row.width);
    buf_free(&scan);
}

/* Runs of digits decide Code 128's sets, and runs of one case DataMatrix's encodations. */
static const char *random_alphabet(void)
{
    static const char *const alphabets[] = {AI_VALUE_SET_82, TEXT_UPPER, TEXT_LOWER,
                                            TEXT_UPPER "*+-./"};
    return unit_random(2) ? TEXT_DIGITS TEXT_DIGITS "Aa("
                          : alphabets[unit_random(COUNT(alphabets))];
}

static void add_random_text(struct gs1_data *data, const char *code, unsigned longest)
{
    char value[AI_VALUE_SIZE];
    unit_random_text(value, random_alphabet(), 1, longest);
    ck_assert(gs1_add(data, code, value, "", NULL));
}

START_TEST(symbol_without_separator_is_shortest)
{
    for (int i = 0; i < 5000; i++) {
        struct gs1_data data = {0};
        if (i % 3)
            unit_data("(01)10614141234568(17)210720", &data);
        add_random_text(&data, "10", 20);
        assert_shortest(&data);
    }
}
END_TEST

/* Up to three elements of variable length, with or without ones of fixed length before them. */
static void make_random_case(struct gs1_data *data, unsigned longest)
{
    static const char *const starts[] = {"(01)90614141234564", "(01)90614141234564(13)260720",
                                         "(01)90614141234564(13)260720(3202)004235"};
    static const char *const codes[] = {"10", "400", "91"};
    data->count = 0;
    if (unit_random(4))
        unit_data(starts[unit_random(COUNT(starts))], data);
    for (size_t i = 0; i < COUNT(codes); i++)
        if (!i || unit_random(2))
            add_random_text(data, codes[i], longest);
}

START_TEST(symbol_with_separators_is_shortest)
{
    if (ZBarcode_Version() < 21400) {
        printf("SKIPPED: only libzint 2.14 and later make each symbol the shortest possible\n");
        fflush(stdout);
        return;
    }
    for (int tried = 0; tried < 20000;) {
        struct gs1_data data;
        make_random_case(&data, 12);
        add_random_text(&data, "21", 12);
        if (barcode_characters(data.items, data.count) > BARCODE_CHARACTERS_MAX)
            continue;
        assert_shortest(&data);
        tried++;
    }
}
END_TEST

/* A job whose barcode gets each label's identity. */
struct numbered_job {
    struct gs1_data data;
    const char *code; /* the AI that holds the identity */
    char lead[17];    /* what stands before the identity, as in an attribute serial */
    struct fit_box box;
};

static void make_numbered_job(enum numbering_kind kind, struct numbered_job *job)
{
    make_random_case(&job->data, 20);
    job->code = kind == NUMBERING_SSCC ? "00" : unit_random(2) ? "21" : "90";
    bool has_lead = kind == NUMBERING_SEQUENCE && !strcmp(job->code, "21");
    unit_random_text(job->lead, random_alphabet(), 0, has_lead ? sizeof job->lead - 1 : 0);
    struct rect area = {0, 0, 70000 + (int)unit_random(80000), 37000 * (1 + (int)unit_random(3))};
    job->box = (struct fit_box){.frame = {area, 0}, .module = 495, .bars = 31750, .text = 3500};
}

struct sizes {
    int module; /* the narrowest of the GS1-128 symbols, in dots; 0 if they do not fit */
    int matrix; /* the side of the DataMatrix, in modules */
};

static struct sizes measure(const struct numbered_job *job, const char *identity)
{
    char value[AI_VALUE_SIZE];
    stpcpy(stpcpy(value, job->lead), identity);
    struct gs1_data data;
    gs1_copy(&data, &job->data);
    struct barcode_matrix matrix;
    if (!gs1_add(&data, job->code, value, "", NULL) || !barcode_encode_matrix(&data, &matrix))
        ck_abort_msg("%s with %s", unit_readable(&job->data), value);
    struct fit fit;
    struct sizes sizes = {.matrix = matrix.size};
    if (!fit_rows(&data, &job->box, "", 203, &fit, NULL, NULL))
        return sizes;
    sizes.module = INT_MAX;
    for (size_t i = 0; i < fit.count; i++)
        sizes.module = MIN(sizes.module, fit.symbols[i].module);
    return sizes;
}

/* Of the identities that a new job is tried with: the specimen and the hard cases. */
static struct sizes measure_worst(const struct numbered_job *job, enum numbering_kind kind)
{
    char identity[NUMBERING_TEXT_SIZE];
    numbering_format(kind, "0614141", 0, 0, identity);
    struct sizes worst = measure(job, identity);
    for (int i = 0; numbering_hard_case(kind, i, identity); i++) {
        struct sizes sizes = measure(job, identity);
        worst.module = MIN(worst.module, sizes.module);
        worst.matrix = MAX(worst.matrix, sizes.matrix);
    }
    return worst;
}

/* How many identities of each kind the manual promises to a job that has passed. */
static const struct {
    enum numbering_kind kind;
    unsigned count;
} promises[] = {
    {NUMBERING_SEQUENCE, 100000},
    {NUMBERING_STEP_ONE, 100000},
    {NUMBERING_SERIAL, 6000000},
    {NUMBERING_SSCC, 600000000},
};

START_TEST(no_identity_needs_more_room_than_those_tried)
{
    enum numbering_kind kind = promises[_i].kind;
    int passed = 0;
    for (int i = 0; i < 400; i++) {
        struct numbered_job job;
        make_numbered_job(kind, &job);
        struct sizes worst = measure_worst(&job, kind);
        passed += worst.module != 0;
        for (int n = 0; n < 20; n++) {
            char identity[NUMBERING_TEXT_SIZE];
            numbering_format(kind, "0614141", (int)unit_random(CONFIG_NODES),
                             1 + unit_random(promises[_i].count), identity);
            struct sizes sizes = measure(&job, identity);
            if (sizes.module < worst.module || sizes.matrix > worst.matrix)
                ck_abort_msg("%s(%s)%s%s", unit_readable(&job.data), job.code, job.lead, identity);
        }
    }
    ck_assert_int_gt(passed, 100);
}
END_TEST

#define G "(01)90614141234564"

/* At 203 dpi. A symbol of N characters is 11 N + 66 modules wide with its quiet zones, so 101.6 mm
 * hold N = 12 at 4 dots, 18 at 3 and 30 at 2. */
static const struct {
    const char *data;
    int width_mm;
    int symbols;        /* that the box has room for */
    const char *result; /* each symbol's first AI and dots, or the code of the error */
} fits[] = {
    {G "(13)210720(3203)789355(10)ABC12", 101, 3, "01:4 3203:4"},
    {G "(13)210720(3203)789355(10)ABCDEF", 101, 3, "01:4 3203:4 10:4"},
    {G "(13)210720(3203)789355(10)ABCDEF", 101, 2, "01:3 10:4"},
    {G "(13)210720(3203)789355(10)ABC12", 101, 1, "01:2"},
    {G "(13)210720(10)ABCDEFGHIJKLMNOPQRST", 101, 3, "01:4 10:2"},
    {G "(13)210720(10)ABCDEFGHIJKLMNOPQRST", 101, 1, "barcode_too_long"},
    {G "(13)210720(3203)789355(10)ABC12", 400, 2, "01:4"},
    {G "(13)210720(3203)789355(10)ABC12(90)a1B2*", 400, 1, "barcode_too_long"},
    {G "(13)210720(3203)789355(10)ABCDEFG", 400, 2, "01:4 10:4"},
    {"(00)106141412345678908(400)1", 400, 2, "400:4 00:4"},
    {"(235)AB(10)X", 101, 2, "235:4 10:4"},
};

START_TEST(fits_by_the_rule)
{
    const struct fit_box box = {
        .frame = {{0, 0, fits[_i].width_mm * 1000 + 600, fits[_i].symbols * 37000}, 0},
        .module = 495,
        .wanted = 495,
        .bars = 31750,
        .text = 3500};
    struct gs1_data data;
    struct fit fit;
    struct errors errors = {0};
    struct errors warnings = {0};
    struct buf result = {0};
    unit_data(fits[_i].data, &data);
    if (!fit_rows(&data, &box, "", 203, &fit, &errors, &warnings))
        buf_add_text(&result, unit_code(&errors));
    else
        for (size_t i = 0; i < fit.count; i++)
            buf_printf(&result, "%s%s:%d", i ? " " : "", data.items[fit.symbols[i].first].code,
                       fit.symbols[i].module);
    ck_assert_str_eq(result.data, fits[_i].result);
    ck_assert_str_eq(unit_code(&warnings),
                     strstr(result.data, ":3") || strstr(result.data, ":2") ? "narrow_module" : "");
    buf_free(&result);
}
END_TEST

/* Each of the 32 shares gives 100,000 Sequences of four allowed characters, and none gives one
 * that another does, or the specimen. */
START_TEST(sequences_never_meet)
{
    uint8_t *seen = mem_alloc((size_t)1 << 25);
    int bad = 0;
    for (int share = 0; share < 32; share++) {
        for (int counter = share ? 1 : 0; counter <= 100000; counter++) {
            char text[NUMBERING_TEXT_SIZE];
            numbering_format(share < 16 ? NUMBERING_SEQUENCE : NUMBERING_STEP_ONE, "", share % 16,
                             counter, text);
            unsigned index = (unsigned)(text[0] << 21 | text[1] << 14 | text[2] << 7 | text[3]);
            bad += strlen(text) != 4 || strpbrk(text, "!\"'()%&/<>?") ||
                   !strchr("*+,-.:;=_", text[3]) || seen[index / 8] >> index % 8 & 1;
            seen[index / 8] |= (uint8_t)(1 << index % 8);
        }
    }
    free(seen);
    ck_assert_int_eq(bad, 0);
}
END_TEST

/* Identities rise with the counter, so two nodes are apart if one's last is below the next's first.
 */
START_TEST(numbers_of_neighbouring_nodes_never_meet)
{
    char last[NUMBERING_TEXT_SIZE];
    char first[NUMBERING_TEXT_SIZE];
    for (int node = 0; node < 15; node++) {
        ck_assert(numbering_format(NUMBERING_SERIAL, "", node, 900000 / 16 - 1, last));
        ck_assert(numbering_format(NUMBERING_SERIAL, "", node + 1, 1, first));
        ck_assert_str_lt(last, first);
        ck_assert(numbering_format(NUMBERING_SERIAL, "", node, 900000 / 16, first));
        ck_assert_uint_eq(strlen(first), 7);
        ck_assert(numbering_format(NUMBERING_SSCC, "952114112345", node, 100000 / 16 - 1, last));
        ck_assert(numbering_format(NUMBERING_SSCC, "952114112345", node + 1, 1, first));
        ck_assert_str_lt(last, first);
        ck_assert(ai_value_check(ai_find("00"), "00", last, "", NULL));
        ck_assert(!numbering_format(NUMBERING_SSCC, "952114112345", node, 100000 / 16, last));
    }
}
END_TEST

START_TEST(gives_the_published_voice_codes)
{
    ck_assert_uint_eq(value_voice_code("10850510002011", "46587443HG234", ""), 6359);
    ck_assert_uint_eq(value_voice_code("65457886676767", "2", "100126"), 5836);
}
END_TEST

void label_tests(TCase *tests)
{
    tcase_add_test(tests, symbol_without_separator_is_shortest);
    tcase_add_test(tests, symbol_with_separators_is_shortest);
    ADD_ROWS(tests, no_identity_needs_more_room_than_those_tried, promises);
    ADD_ROWS(tests, fits_by_the_rule, fits);
    tcase_add_test(tests, sequences_never_meet);
    tcase_add_test(tests, numbers_of_neighbouring_nodes_never_meet);
    tcase_add_test(tests, gives_the_published_voice_codes);
}
