/* Small string helpers. None depends on the locale. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buf.h"

#define TEXT_DIGITS "0123456789"
#define TEXT_UPPER "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define TEXT_LOWER "abcdefghijklmnopqrstuvwxyz"

/* Copies into a char array. False if the text had to be cut. */
#define TEXT_SET(array, text) text_copy((array), sizeof(array), (text), strlen(text))

bool text_copy(char *out, size_t size, const char *text, size_t length);

static inline bool text_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Of ASCII alone. */
static inline bool text_is_letter(char c)
{
    return (c | ' ') >= 'a' && (c | ' ') <= 'z';
}

/* True for one or more characters, all of them from the set. */
bool text_is_all(const char *text, const char *set);
bool text_is_digits(const char *text);

/* The place of a character in an alphabet, or -1. */
int text_index(const char *alphabet, char c);

/* The place of a word in a list separated by commas or spaces, in any letter case; or -1. */
int text_word_index(const char *list, const char *word);

/* Lower-cases ASCII letters in place. */
char *text_lower(char *text);

/* Adds the text with all but letters, digits and - . _ as %XX. */
void text_escape(const char *text, struct buf *out);

/* The value of count characters that are known to be digits. */
uint64_t text_digits_value(const char *digits, size_t count);

/* GS1's check digit for that many digits (General Specifications 7.9.1). */
char text_check_digit(const char *digits, size_t count);

/* Writes exactly count digits and a NUL. */
void text_put_digits(char *out, size_t count, uint64_t value);

enum {
    TEXT_NUMBER_SIZE = 20
};

/* Writes a number that is not negative, and gives the text. */
const char *text_write_number(int64_t number, char out[TEXT_NUMBER_SIZE]);

/* Reads a whole number in the range; nothing else may be in the text. */
bool text_to_integer(const char *text, int64_t min, int64_t max, int64_t *out);

/* 0 to 15, or -1. */
int text_hex_value(char c);

/* Adds the bytes that base64 stands for, in either alphabet. Other characters are passed over, and
 * make it false. */
bool text_read_base64(const char *text, size_t length, struct buf *out);

/* Adds the text with each %XX replaced by its byte. False for a broken escape or %00. */
bool text_unescape(const char *text, size_t length, struct buf *out);

/* Whether the text starts with the prefix, in any letter case. */
bool text_starts_any_case(const char *text, const char *prefix);

/* Cuts white space, no-break and zero-width spaces off both ends, in place. */
char *text_trim(char *text);

/* Cuts the next line off *rest, in place, and trims it. A line ends in LF, CR LF or CR; after the
 * last, *rest is NULL. */
char *text_take_line(char **rest);

/* Whether a line holds a character, such as a form feed, that some editors show as a line end. */
bool text_has_odd_break(const char *line);

/* Whether the text holds a control character other than a tab, or a no-break or zero-width space.
 */
bool text_has_invisible(const char *text);

/* Finds the known name that a mistyped one most resembles: set .typed, then offer each name. */
struct text_nearest {
    const char *typed;
    const char *name; /* borrowed from the best offer */
    size_t distance;
};
void text_nearest_offer(struct text_nearest *nearest, const char *name);

#endif
