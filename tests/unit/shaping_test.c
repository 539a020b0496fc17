#include "shaping/shaped_text.h"
#include "unit.h"

static long advance_of_a(const char *text)
{
    struct shaped_text shaped;
    shaped_text_open(text, true, &shaped);
    size_t at = 0;
    while (shaped.points[at] != 'A')
        at++;
    long advance = shaped.advances[at];
    shaped_text_free(&shaped);
    return advance;
}

/* UAX #24, 5.1: both quotes are Cyrillic here, so the Latin A is not kerned with the second. */
START_TEST(gives_a_closing_quote_the_writing_system_of_its_opening_one)
{
    long unkerned = advance_of_a("Ж A");
    ck_assert_int_lt(advance_of_a("Ж A”"), unkerned);
    ck_assert_int_eq(advance_of_a("Ж “A”"), unkerned);
    ck_assert_int_eq(advance_of_a("Ж “(A”"), unkerned);
    typeface_replace_list(NULL);
}
END_TEST

void shaping_tests(TCase *tests)
{
    tcase_add_test(tests, gives_a_closing_quote_the_writing_system_of_its_opening_one);
}
