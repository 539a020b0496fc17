#include "epc/packed_write.h"

#include "base/mem.h"
#include "base/text.h"
#include "epc/bits.h"
#include "epc/packed_text.h"

enum {
    OCTETS_MIN = 4, /* a shorter object's first octet would pass for flags (I.4.2) */
};

/* The sections of an object, which are filled side by side. */
struct object {
    unsigned ids[GS1_ELEMENTS_MAX];
    size_t id_count;
    struct buf secondary;
    struct buf lengths;
    struct buf numbers;
    struct buf text; /* as characters */
    /* In lengths: that of the last text, which the object's own length makes needless. */
    size_t last_start;
    size_t last_end;
    const char *field;
    struct errors *errors;
};

static void add_part(struct object *object, const struct packed_part *part, const char *text,
                     size_t length)
{
    size_t start = object->lengths.length;
    packed_bits_put_length(&object->lengths, part, length);
    if (!part->is_numeric) {
        object->last_start = start;
        object->last_end = object->lengths.length;
        buf_add(&object->text, text, length);
        return;
    }
    struct buf values = {0};
    for (size_t i = 0; i < length; i++)
        buf_add_char(&values, (char)(text[i] - '0'));
    packed_bits_put_values(&object->numbers, 10, &values);
    buf_free(&values);
}

/* Only a value's last part varies in length. */
static bool add_value(struct object *object, const struct packed_row *row,
                      const struct gs1_element *element)
{
    struct packed_part parts[PACKED_PARTS_MAX];
    const struct packed_part *end = parts + packed_table_parts(row, parts);
    const char *rest = element->value;
    for (const struct packed_part *part = parts; part < end; part++) {
        size_t length = part + 1 < end ? strnlen(rest, part->max) : strlen(rest);
        if (length < part->min || (part->max && length > part->max) ||
            (part->is_numeric && strspn(rest, TEXT_DIGITS) < length))
            return errors_refuse(
                object->errors, object->field, "not_in_tag",
                "user memory takes (%s) only as %s (TDS table F.2: n is digits, an "
                "any text, 1*9 one to nine), and \"%s\" is not; leave it out",
                element->code, row->format, element->value);
        add_part(object, part, rest, length);
        rest += length;
    }
    return true;
}

static bool refuse_alone(const struct object *object, const char *code, const char *partner)
{
    return errors_refuse(object->errors, object->field, "missing_ai",
                         "user memory takes (%s) only together with (%s); list both, or neither",
                         code, partner);
}

static bool add_element(struct object *object, const struct gs1_data *data,
                        const struct gs1_element *element)
{
    const struct packed_row *row = packed_table_by_code(element->code);
    if (!row)
        return errors_refuse(object->errors, object->field, "not_in_tag",
                             "(%s) has no place in user memory (TDS table F.2); leave it out",
                             element->code);
    const struct packed_row *leader = packed_table_leader(row);
    if (leader)
        return gs1_find(data, leader->code) || refuse_alone(object, row->code, leader->code);
    object->ids[object->id_count++] = row->id;
    packed_bits_put(&object->secondary, row->choice, row->choice_bits);
    if (row->last_digits)
        packed_bits_put(&object->secondary, (size_t)(element->code[3] - '0'),
                        bits_for_value(row->last_digits - 1));
    bool is_added = add_value(object, row, element);
    const struct packed_row *follower = packed_table_follower(row);
    if (!follower)
        return is_added;
    const struct gs1_element *partner = gs1_find(data, follower->code);
    if (packed_table_is_optional(follower))
        packed_bits_put(&object->secondary, partner != NULL, 1);
    if (partner)
        return is_added && add_value(object, follower, partner);
    return is_added &&
           (packed_table_is_optional(follower) || refuse_alone(object, row->code, follower->code));
}

/* All that follows the length and the pad indicator. */
static void put_body(const struct object *object, struct buf *bits)
{
    packed_bits_put_ebv(bits, object->id_count - 1, 3);
    for (size_t i = 0; i + 1 < object->id_count; i += 2)
        packed_bits_put(bits, object->ids[i] * PACKED_ID_BASE + object->ids[i + 1],
                        PACKED_PAIR_BITS);
    if (object->id_count % 2)
        packed_bits_put(bits, object->ids[object->id_count - 1], PACKED_ID_BITS);
    buf_add(bits, buf_text(&object->secondary), object->secondary.length);
    packed_bits_put(bits, 1, 1); /* the compaction method of Packed Objects */
    const char *lengths = buf_text(&object->lengths);
    buf_add(bits, lengths, object->last_start);
    buf_add(bits, lengths + object->last_end, object->lengths.length - object->last_end);
    buf_add(bits, buf_text(&object->numbers), object->numbers.length);
    packed_text_put(bits, buf_text(&object->text));
}

/* Adds the object to bits that end with a whole octet. Its length counts the field that holds it.
 */
static void put_object(const struct buf *body, struct buf *bits)
{
    size_t octets = (6 + 1 + body->length + 7) / 8;
    size_t start = bits->length;
    if (octets < OCTETS_MIN) {
        packed_bits_put(bits, PACKED_NO_FLAGS, 8);
        octets++;
    }
    for (size_t length_at = bits->length;; octets++) {
        buf_truncate(bits, length_at);
        packed_bits_put_ebv(bits, octets, 6);
        if (bits->length + 1 + body->length <= start + 8 * octets)
            break;
    }
    size_t padding = start + 8 * octets - (bits->length + 1 + body->length);
    packed_bits_put(bits, padding != 0, 1);
    buf_add(bits, body->data, body->length);
    packed_bits_put(bits, ((size_t)1 << padding) >> 1, padding);
}

static void put_memory(const struct object *object, struct buf *hex)
{
    struct buf body = {0};
    struct buf bits = {0};
    put_body(object, &body);
    packed_bits_put(&bits, PACKED_DSFID, 8);
    put_object(&body, &bits);
    packed_bits_put(&bits, 0, bits.length % 16 ? 8 : 16);
    for (struct packed_reader reader = {.bits = &bits, .end = bits.length}; reader.at < reader.end;)
        buf_add_char(hex, "0123456789ABCDEF"[packed_bits_get(&reader, 4)]);
    buf_free(&body);
    buf_free(&bits);
}

bool packed_write(const struct gs1_data *data, struct buf *hex, const char *field,
                  struct errors *errors)
{
    struct object object = {.field = field, .errors = errors};
    bool is_whole = true;
    for (size_t i = 0; i < data->count; i++)
        is_whole &= add_element(&object, data, &data->items[i]);
    if (is_whole)
        put_memory(&object, hex);
    buf_free(&object.secondary);
    buf_free(&object.lengths);
    buf_free(&object.numbers);
    buf_free(&object.text);
    return is_whole;
}
