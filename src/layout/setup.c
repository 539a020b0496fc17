#include "layout/setup.h"

#include "base/mem.h"
#include "base/text.h"

enum {
    HOME = 0 /* its row */
};

/* Any other value than the default is the layout's own wish, and passes. */
static const struct {
    const char *name;
    const char *default_value; /* the characters that spell it; NULL if no value passes */
} settings[] = {
    [HOME] = {"^LH", "0,"},                                 /* position */
    {"^LS", "0+-"},         {"^LT", "0+-"}, {"~TA", "0+-"}, /* where the label comes to rest */
    {"~JS", "Nn"},          {"^PO", "Nn"},                  /* orientation */
    {"^PM", "Nn"},          {"^MM", NULL},                  /* print mode */
    {"^JU", NULL},                                          /* saves or restores all settings */
};

static bool is_default(const char *value, const char *end, const char *characters)
{
    for (; value < end; value++)
        if (*value > ' ' && !strchr(characters, *value))
            return false;
    return true;
}

bool setup_drops(struct setup_filter *filter, const char *command, size_t length)
{
    size_t row = 0;
    while (row < COUNT(settings) && !text_starts_any_case(command, settings[row].name))
        row++;
    if (row == COUNT(settings) || filter->is_off)
        return false;
    if (!settings[row].default_value)
        return true;
    if (!is_default(command + 3, command + length, settings[row].default_value))
        filter->changed |= 1u << row;
    return !(filter->changed >> row & 1);
}

const char *setup_end_format(const struct setup_filter *filter)
{
    return filter->changed >> HOME & 1 && !filter->is_off ? "^LH0,0" : "";
}
