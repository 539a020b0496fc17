#include "epc/maritime.h"

#include "base/text.h"

enum {
    OWNER_LETTERS = 3,
    CONTAINER_LENGTH = 11,
    VESSEL_LENGTH = 7,
};

/* ISO 6346: letters count from 10 and pass over the multiples of 11; each place weighs twice the
 * one before. */
static char container_check_digit(const char *code)
{
    int sum = 0;
    for (int i = 0; i < CONTAINER_LENGTH - 1; i++)
        sum += text_index(TEXT_DIGITS "A BCDEFGHIJK LMNOPQRSTU VWXYZ", code[i]) << i;
    return TEXT_DIGITS[sum % 11 % 10];
}

static char vessel_check_digit(const char *number)
{
    int sum = 0;
    for (int i = 0; i < VESSEL_LENGTH - 1; i++)
        sum += (number[i] - '0') * (VESSEL_LENGTH - i);
    return TEXT_DIGITS[sum % 10];
}

static bool is_container_code(const char *code)
{
    return strlen(code) == CONTAINER_LENGTH &&
           strspn(code, "ABCDEFGHJKLMNPQRSTUVWXYZ") >= OWNER_LETTERS &&
           strchr("JUZ", code[OWNER_LETTERS]) && text_is_digits(code + OWNER_LETTERS + 1);
}

bool maritime_check(const struct epc *epc, const char *field, struct errors *errors)
{
    const char *text = epc->parts.items[0];
    bool is_container = !strcmp(epc->family->name, "bic");
    if (is_container && !is_container_code(text))
        return errors_refuse(errors, field, "bad_syntax",
                             "a BIC is three capitals other than I and O, then J, U or Z, and 7 "
                             "digits; \"%s\" is not",
                             text);
    if (!is_container && (strlen(text) != VESSEL_LENGTH || !text_is_digits(text)))
        return errors_refuse(errors, field, "bad_syntax",
                             "an IMO vessel number is 7 digits; \"%s\" is not", text);
    char expected = (is_container ? container_check_digit : vessel_check_digit)(text);
    return text[strlen(text) - 1] == expected ||
           errors_refuse(errors, field, "check_digit",
                         "\"%s\" should end in the check digit %c, so a character is wrong", text,
                         expected);
}
