#include "epc/select_masks.h"

#include "base/mem.h"
#include "base/text.h"
#include "epc/attribute_serial.h"

/* Bit offsets and widths in an EPC. Masks skip the filter value and the +AIDC toggle bit. */
enum {
    BANK_OFFSET = 32,
    HEADER_BITS = 8,
    CLASSIC_GTIN = 11,
    CLASSIC_SERIAL = 58,
    CHARACTER_BITS = 7,
    PLUS_START = 12,
    PLUS_DATE_BITS = 20,
    PLUS_DAY_BITS = 5,
    PLUS_GTIN_BITS = 56,
};

bool select_knows(const struct epc_scheme *scheme)
{
    return !strcmp(scheme->family->name, "sgtin");
}

/* A sample tag with the wanted values. Masks are cut from its bits, so they match the encoder. */
struct sample {
    const struct epc_scheme *scheme;
    const struct gs1_data *wanted;
    size_t prefix_length;
    struct bits bits;
};

/* Whether the date searched for has day 00, which means any day of that month. */
static bool wants_month(const struct gs1_data *wanted)
{
    const struct gs1_element *date = gs1_main_date(wanted);
    return date && !strcmp(date->value + 4, "00");
}

static bool encode_sample(struct sample *sample, const char *serial, struct errors *errors)
{
    struct epc epc;
    identity_start(&epc, sample->scheme);
    epc.prefix_length = sample->prefix_length;
    TEXT_SET(epc.hostname, "a");
    gs1_append(&epc.data, gs1_find(sample->wanted, "01"));
    gs1_add(&epc.data, "21", serial, "", NULL);
    const struct gs1_element *date = gs1_main_date(sample->wanted);
    if (sample->scheme->flags & SCHEME_DATED)
        gs1_add(&epc.data, date ? date->code : "11", date ? date->value : "000101", "", NULL);
    return epc_encode(&epc, &sample->bits, epc.data.items->field, errors);
}

static void add_mask(struct select_choice *choice, const struct sample *sample, size_t from,
                     size_t to)
{
    struct select_mask *mask = &choice->masks[choice->mask_count++];
    *mask = (struct select_mask){.pointer = BANK_OFFSET + from};
    struct bit_reader reader = {.bits = &sample->bits, .at = from};
    while (reader.at < to)
        bits_put(&mask->bits, bits_get(&reader, 1), 1);
}

static struct select_choice *add_choice(struct select_list *list, const struct sample *sample,
                                        size_t from, size_t to, const char *also_matches)
{
    struct select_choice *choice = &list->choices[list->count++];
    *choice = (struct select_choice){.scheme = sample->scheme, .also_matches = also_matches};
    add_mask(choice, sample, from, to);
    add_mask(choice, sample, 0, HEADER_BITS);
    return choice;
}

static size_t serial_bit(size_t character)
{
    return CLASSIC_SERIAL + CHARACTER_BITS * character;
}

/* Adds the masks for SGTIN-198 serials that are laid out like `attributes`. If date_wanted is
 * false, any date in `attributes` is a placeholder, which the masks leave out. */
static void add_serial_shape(struct sample *sample, const struct attributes *attributes,
                             bool date_wanted, struct select_list *list)
{
    char serial[ATTRIBUTE_SERIAL_SIZE];
    if (!attribute_encode(attributes, serial, "", NULL) || !encode_sample(sample, serial, NULL))
        return;
    size_t lot_end = strlen(serial) - ATTRIBUTE_SEQUENCE_MIN;
    size_t lot_start = lot_end - strlen(attributes->lot);
    size_t known = attributes->date[0] || attributes->weight[0] ? 0 : 1;
    if (date_wanted)
        known = wants_month(sample->wanted) ? 2 : 3;
    if (!attributes->lot[0]) {
        add_choice(list, sample, CLASSIC_GTIN, serial_bit(known),
                   "plain serials that start with the same characters");
    } else if (known == lot_start) {
        add_choice(list, sample, CLASSIC_GTIN, serial_bit(lot_end),
                   "longer lots that start with this one, shorter lots whose Sequence completes "
                   "it, and plain serials that start alike");
    } else {
        struct select_choice *choice =
            add_choice(list, sample, serial_bit(lot_start), serial_bit(lot_end),
                       "any serial with these characters in this place, such as a longer lot; and "
                       "without the masks under \"and\", other GTINs and dates");
        add_mask(choice, sample, CLASSIC_GTIN, serial_bit(known));
    }
}

/* Adds masks for each offset that the lot can have in an SGTIN-198's serial: with or without a
 * date, and a weight of 4 to 6 characters. A date's last character differs if a weight follows. */
static void add_serial_shapes(struct sample *sample, struct select_list *list)
{
    static const char *const weights[] = {"", "000001", "010000", "100000"};
    const struct gs1_element *date = gs1_main_date(sample->wanted);
    const struct gs1_element *lot = gs1_find(sample->wanted, "10");
    struct attributes attributes = {.date_ai = "11", .weight_ai = "3100", .sequence = "000*"};
    if ((date && !attribute_set(&attributes, date, NULL)) ||
        (lot && !attribute_set(&attributes, lot, NULL)))
        return;
    size_t kinds = wants_month(sample->wanted) ? 1 : 2;
    for (int pass = 0; pass < (date ? 1 : 2); pass++) {
        for (size_t i = 0; i < (lot ? COUNT(weights) : kinds); i++) {
            TEXT_SET(attributes.weight, weights[i]);
            add_serial_shape(sample, &attributes, date != NULL, list);
        }
        TEXT_SET(attributes.date, "210101");
    }
}

bool select_add(const struct epc_scheme *scheme, const struct gs1_data *wanted,
                size_t prefix_length, struct select_list *list, struct errors *errors)
{
    struct sample sample = {.scheme = scheme, .wanted = wanted, .prefix_length = prefix_length};
    if (!encode_sample(&sample, "0", errors))
        return false;
    bool has_lot = gs1_find(wanted, "10");
    bool has_date = gs1_main_date(wanted);
    const char *wider = has_lot || has_date ? "every date and lot of this GTIN: this scheme gives "
                                              "them no fixed place, so read the tags to tell"
                                            : "nothing else";
    if (scheme->flags & SCHEME_DATED) {
        size_t gtin = PLUS_START + PLUS_DATE_BITS;
        bool has_day = has_date && !wants_month(wanted);
        struct select_choice *choice = add_choice(
            list, &sample, has_day ? PLUS_START : gtin, gtin + PLUS_GTIN_BITS,
            has_lot ? "other lots: a lot follows the serial, at no fixed place, so read the "
                      "tags to tell"
                    : "nothing else");
        if (has_date && !has_day)
            add_mask(choice, &sample, PLUS_START, gtin - PLUS_DAY_BITS);
    } else if (scheme->flags & SCHEME_PLUS) {
        add_choice(list, &sample, PLUS_START, PLUS_START + PLUS_GTIN_BITS, wider);
    } else if ((has_lot || has_date) && !strcmp(scheme->name, "sgtin-198")) {
        add_serial_shapes(&sample, list);
    } else {
        add_choice(list, &sample, CLASSIC_GTIN, CLASSIC_SERIAL, wider);
    }
    return true;
}
