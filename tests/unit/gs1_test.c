#include "gs1/data.h"
#include "gs1/digital_link.h"
#include "unit.h"

#define G "(01)10614141234568"
#define S "(00)106141412345678908"

static const char *first_error(const char *text)
{
    struct errors errors = {0};
    struct gs1_data data = {0};
    if (gs1_parse(text, &data, "gs1", &errors) && gs1_check_exclusions(&data, &errors))
        gs1_check_partners(&data, &errors);
    return unit_code(&errors);
}

/* The valid GMN is the General Specifications' example; the IBAN is that of ISO 13616. */
static const char *const verdicts[][2] = {
    {G "(17)210720(10)ABC12", ""},
    {"(01)10614141234567", "check_digit"},
    {"(01)1061414123456", "bad_length"},
    {G "(17)210431", "bad_date"},
    {G "(17)240229", ""},
    {G "(17)230229", "bad_date"},
    {G "(17)230200", ""},
    {G "(7006)230200", "bad_date"},
    {G "(7003)2302012400", "bad_time"},
    {G "(10)A B", "bad_character"},
    {G "(10)\u00C4", "bad_character"},
    {G "(10)", "bad_length"},
    {G "(10)123456789012345678901", "bad_length"},
    {G "(422)840", ""},
    {G "(422)999", "bad_country"},
    {G "(7030)999X", ""},
    {S "(4307)XX", "bad_country"},
    {G "(30)1(3932)9781250", ""},
    {G "(30)1(3932)0011250", "bad_currency"},
    {G "(30)1(3923)3000200", ""},
    {G "(30)1(3923)123", "bad_decimals"},
    {G "(3106)000100", "unknown_ai"},
    {G "(3102)000100(3103)001000", "invalid_pair"},
    {G "(02)10614141234568", "invalid_pair"},
    {G "(10)A(10)B", "conflict"},
    {G "(10)A(10)A", ""},
    {"(10)ABC", "missing_ai"},
    {G "(250)X", "missing_ai"},
    {G "(21)1(250)X", ""},
    {"(8013)1987654Ad4X4bL5ttr2310c2K", ""},
    {"(8013)1987654Ad4X4bL5ttr2310c2L", "check_digit"},
    {"(415)9521141283691(8020)X(8007)GB82WEST12345698765432", ""},
    {"(415)9521141283691(8020)X(8007)GB82WEST12345698765433", "check_digit"},
    {"]C0011061414123456", "bad_syntax"},
};

START_TEST(gives_verdict)
{
    ck_assert_str_eq(first_error(verdicts[_i][0]), verdicts[_i][1]);
}
END_TEST

START_TEST(agrees_with_the_syntax_engine)
{
    FILE *file = unit_open_vectors("element-strings.tsv");
    if (!file)
        return;
    int rows = 0;
    for (char *cells[2]; unit_next_row(file, cells, 2); rows++) {
        const char *code = first_error(cells[1]);
        const char *verdict = !*code ? "valid" : strcmp(code, "missing_ai") ? "invalid" : code;
        ck_assert_msg(!strcmp(verdict, cells[0]), "%s is %s, not \"%s\"", cells[1], cells[0], code);
    }
    fclose(file);
    ck_assert_int_gt(rows, 1000);
}
END_TEST

static const char *const forms[] = {
    "(01)10614141234568(10)A\\(21)B(17)210720",
    "(01) 10614141234568 (10) A\\(21)B (17) 210720",
    "[01]10614141234568[10]A(21)B[17]210720",
    "]C1011061414123456810A(21)B\03517210720",
    "]d2\0350110614141234568\03510A(21)B\03517210720\035",
    "^011061414123456810A(21)B^17210720",
    "011061414123456810A(21)B<GS>17210720",
};

START_TEST(reads_every_form_alike)
{
    struct gs1_data data;
    struct buf scan = {0};
    unit_data(forms[_i], &data);
    ck_assert_uint_eq(data.count, 3);
    gs1_write_scan(data.items, data.count, &scan);
    ck_assert_str_eq(scan.data, "011061414123456810A(21)B\03517210720");
    buf_free(&scan);
}
END_TEST

START_TEST(finds_every_row_of_the_table)
{
    for (size_t i = 0; i < ai_table_count; i++) {
        ck_assert_ptr_eq(ai_find(ai_table[i].first), &ai_table[i]);
        ck_assert_ptr_eq(ai_find(ai_table[i].last), &ai_table[i]);
    }
}
END_TEST

START_TEST(writes_and_reads_a_digital_link)
{
    struct gs1_data data;
    struct buf uri = {0};
    unit_data(G "(17)210720(21)a/b(10)L&1", &data);
    ck_assert(link_write(&data, "", &uri));
    ck_assert_str_eq(uri.data, "https://id.gs1.org/01/10614141234568/10/L%261/21/a%2Fb?17=210720");
    buf_free(&uri);

    char host[LINK_HOST_SIZE];
    data.count = 0;
    ck_assert(link_parse("https://a.example/x/01/614141123452/21/a%2fb/?linkType=all&17=210720#top",
                         &data, host, "", NULL));
    ck_assert_str_eq(unit_readable(&data), "(01)00614141123452(21)a/b(17)210720");
    ck_assert_str_eq(host, "a.example");
    data.count = 0;
    ck_assert(!link_parse("https://a.example/01/10614141234568/21/1/10/A", &data, host, "", NULL));
}
END_TEST

void gs1_tests(TCase *tests)
{
    ADD_ROWS(tests, gives_verdict, verdicts);
    ADD_ROWS(tests, reads_every_form_alike, forms);
    tcase_add_test(tests, agrees_with_the_syntax_engine);
    tcase_add_test(tests, finds_every_row_of_the_table);
    tcase_add_test(tests, writes_and_reads_a_digital_link);
}
