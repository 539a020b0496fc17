#include "layout/words.h"

#include <stdlib.h>

#include "base/text.h"

enum {
    LONGEST = 1000000 /* micrometres */
};

char *words_next_exact(struct words *words)
{
    static const char spaces[] = " \t\r\n";
    char *word = words->rest + strspn(words->rest, spaces);
    char *end = word[0] == '"' ? word + 1 + strcspn(word + 1, "\"") : word + strcspn(word, spaces);
    words->rest = end + (*end != '\0');
    *end = '\0';
    return word;
}

char *words_next(struct words *words)
{
    char *word = words_next_exact(words);
    return word[0] == '"' ? word : text_lower(word);
}

bool words_to_micrometres(const char *text, int *micrometres)
{
    size_t length = strspn(text, TEXT_DIGITS ".");
    char *end;
    double value = strtod(text, &end) * 1000 + 0.5;
    if (!length || end != text + length || (*end && strcmp(end, "mm") != 0) || value > LONGEST)
        return false;
    *micrometres = (int)value;
    return true;
}

bool words_add_value(struct words *words, const char *name)
{
    struct value value;
    if (!value_find(name, &value))
        return WORDS_REFUSE(words,
                            "there is no placeholder \"%.70s\"; the nearest is %s, a free text "
                            "is text.NAME, and any AI is ai.NUMBER",
                            name, value_nearest(name));
    part_add_piece(words->part)->value = value;
    return true;
}
