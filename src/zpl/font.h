/* What is known of the printer's scalable font 0. Text is UTF-8. */
#ifndef ZPL_FONT_H
#define ZPL_FONT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Shares of the font's height, in hundredths. */
enum {
    FONT_CAPITAL = 75,
    FONT_BASELINE = 80
};

/* In dots; ^A0 takes no less. */
enum {
    FONT_LEAST_SIZE = 10
};

/* How far a character moves the pen, in hundredths of the font's width. Never too little. */
int font_advance(uint32_t point);
long font_measure(const char *text, size_t length);

/* The height in dots of a resident font for which the ZPL gives no size. */
int font_default_height(char font);

bool font_has(uint32_t point);

/* A line of wrapped text, borrowed from the text. */
struct font_line {
    const char *start;
    size_t length;
    long width;
};

/* Takes the next line of at most that width off *text. It breaks at a newline, else at a space;
 * false if it had to break inside a word. */
bool font_take_line(const char **text, long width, struct font_line *line);

/* The longest start of the text, up to any newline, that has at most that width. */
struct font_line font_fill(const char *text, long width);

#endif
