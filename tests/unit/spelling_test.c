#include "gs1/value_spelling.h"
#include "unit.h"

/* Each row gives an input and its expected value, or the code of the expected error. */
static const char *const dates[][2] = {
    {"210720", "210720"},
    {"20210720", "210720"},
    {"2021-07-20", "210720"},
    {"2021-07", "210700"},
    {"2021-07-20T23:59:00-05:00", "210720"},
    {"2021-07-20 08:00", "210720"},
    {"20210720T080000", "210720"},
    {"2021/7/20", "210720"},
    {"20.07.2021", "210720"},
    {"7/20/2021 12:00:00 AM", "210720"},
    {"7/20/21", "210720"},
    {"20 Jul 2021", "210720"},
    {"Tuesday, July 20th, 2021", "210720"},
    {"20JUL2021", "210720"},
    {"04/04/2026", "260404"},
    {"Jul 2021", "210700"},
    {"07/2021", "210700"},
    {"03/04/2026", "ambiguous"},
    {"03.04.2026", "ambiguous"},
    {"20-Jul-21", "ambiguous"},
    {"21-07-20", "ambiguous"},
    {"2021-04-31", "bad_date"},
    {"2021-13-01", "bad_date"},
    {"2023-02-29", "bad_date"},
    {"20072021", "bad_date"},
    {"44397", "bad_date"},
    {"soon", "bad_date"},
    {"2021-07-20-1", "bad_date"},
    {"1921-07-20", "out_of_range"},
    {"2077-01-01", "out_of_range"},
};

START_TEST(reads_date)
{
    struct errors errors = {0};
    char value[AI_VALUE_SIZE];
    const char *result =
        spelling_date(dates[_i][0], 2026, value, "date", &errors) ? value : unit_code(&errors);
    ck_assert_msg(!strcmp(result, dates[_i][1]), "%s gave %s", dates[_i][0], result);
}
END_TEST

static const struct {
    const char *text;
    int decimals;
    const char *result; /* decimals and digits, or the code of the error */
} weights[] = {
    {"12.50", -1, "2 001250"},        {"789.355", -1, "3 789355"},
    {"12", -1, "0 000012"},           {".5", -1, "1 000005"},
    {"12,5", -1, "1 000125"},         {"0,125", -1, "3 000125"},
    {"1,234.5", -1, "1 012345"},      {"1.234,5", -1, "1 012345"},
    {"1 234,5", -1, "1 012345"},      {"12.5 KG", -1, "1 000125"},
    {"0.00001", -1, "5 000001"},      {"12.5", 3, "3 012500"},
    {"1.005", 2, "2 000101"},         {"9.996", 2, "2 001000"},
    {"1,234", -1, "ambiguous"},       {"12.5 lb", -1, "bad_weight"},
    {"-1", -1, "bad_weight"},         {"1.2.3", -1, "bad_weight"},
    {"1.234.567", -1, "bad_weight"},  {"12 5", -1, "bad_weight"},
    {"1234.567", -1, "out_of_range"}, {"0.000001", -1, "out_of_range"},
    {"999999.5", 0, "out_of_range"},
};

START_TEST(reads_weight)
{
    struct errors errors = {0};
    char value[AI_VALUE_SIZE];
    char result[AI_VALUE_SIZE + 16];
    int decimals = weights[_i].decimals;
    if (spelling_weight(weights[_i].text, "kg", &decimals, value, "weight", &errors))
        snprintf(result, sizeof result, "%d %s", decimals, value);
    else
        TEXT_SET(result, errors.items[0].code);
    errors_free(&errors);
    ck_assert_msg(!strcmp(result, weights[_i].result), "%s gave %s", weights[_i].text, result);
}
END_TEST

void spelling_tests(TCase *tests)
{
    ADD_ROWS(tests, reads_date, dates);
    ADD_ROWS(tests, reads_weight, weights);
}
