#include "job/weight.h"

#include <stdio.h>
#include <sys/param.h>

#include "base/mem.h"
#include "base/text.h"
#include "gs1/value_spelling.h"

enum {
    DECIMALS = 6,
    LIMIT = 100000, /* the least weight, in kg or lb, that is too great for weight.mass */
};

static const struct unit {
    const char *words;
    uint64_t millionth;
    enum weight_unit printed;
    int more_decimals;
} units[] = {
    [WEIGHT_KG] = {"kg kgs kg. kilo kilos kilogram kilograms kgm", 100000000, WEIGHT_KG, 0},
    /* The international pound is 0.45359237 kg exactly. */
    [WEIGHT_LB] = {"lb lbs lb. lbs. pound pounds lbr #", 45359237, WEIGHT_LB, 0},
    {"g gram grams grm", 100000, WEIGHT_KG, 3},
};

static const struct unit *find_unit(const char *word)
{
    for (const struct unit *unit = units; unit < units + COUNT(units); unit++)
        if (text_word_index(unit->words, word) >= 0)
            return unit;
    return NULL;
}

const char *weight_unit_name(enum weight_unit unit)
{
    return unit == WEIGHT_KG ? "kg" : "lb";
}

enum weight_unit weight_unit_of_element(const struct gs1_element *element)
{
    return element->code[1] == '1' ? WEIGHT_KG : WEIGHT_LB;
}

bool weight_check_unit(const char *unit, const char *field, struct errors *errors)
{
    return find_unit(unit) || errors_refuse(errors, field, "bad_weight",
                                            "the unit \"%.40s\" must be kg, lb or g", unit);
}

bool weight_names_unit(const char *text)
{
    return text[strspn(text, TEXT_DIGITS "+-.,' ")] != '\0';
}

bool weight_read(const char *text, const char *unit, struct weight *weight, const char *field,
                 struct errors *errors)
{
    struct spelling_amount amount;
    if (!spelling_amount(text, &amount, field, errors))
        return false;
    const char *word = *amount.unit ? amount.unit : unit;
    const struct unit *found = find_unit(word);
    if (!found)
        return weight_check_unit(word, field, errors);
    const char *digits = text + strcspn(text, TEXT_DIGITS ".,");
    if (found->more_decimals && amount.decimals == 3 && *digits > '0' &&
        strspn(digits, TEXT_DIGITS) <= 2)
        return errors_refuse(errors, field, "ambiguous",
                             "\"%.40s\" is in grams, so its mark may be for thousands; write those "
                             "with no mark",
                             text);
    int least = amount.least_decimals + found->more_decimals;
    *weight =
        (struct weight){amount.millionths * found->millionth, found->printed,
                        amount.decimals + found->more_decimals, least, found->more_decimals != 0};
    while (least <= DECIMALS && weight->least_decimals &&
           !(weight->mass % weight_step(weight->unit, weight->least_decimals - 1)))
        weight->least_decimals--;
    return true;
}

uint64_t weight_step(enum weight_unit unit, int decimals)
{
    uint64_t step = units[unit].millionth;
    for (; decimals < DECIMALS; decimals++)
        step *= 10;
    return step;
}

struct weight weight_of_element(const struct gs1_element *element)
{
    enum weight_unit unit = weight_unit_of_element(element);
    int decimals = element->code[3] - '0';
    uint64_t steps = text_digits_value(element->value, 6);
    bool fits = decimals || steps < LIMIT;
    return (struct weight){fits ? steps * weight_step(unit, decimals) : UINT64_MAX, unit, decimals,
                           decimals, false};
}

void weight_write(const struct weight *weight, char text[JOB_WEIGHT_SIZE])
{
    int decimals = MIN(weight->decimals, DECIMALS);
    uint64_t one = weight_step(weight->unit, 0);
    char fraction[DECIMALS + 2] = "";
    if (decimals) {
        fraction[0] = '.';
        text_put_digits(fraction + 1, (size_t)decimals,
                        weight->mass % one / weight_step(weight->unit, decimals));
    }
    snprintf(text, JOB_WEIGHT_SIZE, "%u%s %s", (unsigned)(weight->mass / one), fraction,
             weight_unit_name(weight->unit));
}
