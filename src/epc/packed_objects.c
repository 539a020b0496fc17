#include "epc/packed_objects.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/mem.h"
#include "base/text.h"
#include "epc/bits.h"
#include "epc/packed_fields.h"

/* Special values of the byte at which the next Packed Object may start (TDS table I.3.2-1). */
enum {
    TERMINATOR = 0x00,
    PAD_OCTET = 0x04,
    PAD_RUN = 0x05,
    PLAIN_START = 0x10, /* from this value up, the byte starts an object's length, not its flags */
};

static const char *const refused_starts[PLAIN_START] = {
    [0x07] = "a pointer to a directory",
    [0x09] = "an object with an addendum",
    [0x0A] = "an object with non-default ID Lists",
    [0x0B] = "an object with non-default ID Lists and an addendum",
    [0x0C] = "an ID Map object",
    [0x0D] = "an ID Map object",
    [0x0E] = "an ID Map object",
    [0x0F] = "an ID Map object",
};

/* One numeric or text part of an AI's value, while its Packed Object is decoded. */
struct piece {
    struct packed_item *item;
    struct packed_part part;
    size_t length;
    size_t start; /* the part's offset in the object's decoded digits (if numeric) or text */
};

/* The state of reading a user memory bank. */
struct memory {
    struct packed_reader reader;
    struct packed_list *list;
    const char *field;
    struct errors *errors;
    /* The members from here on describe the current Packed Object; `start` is its first bit. */
    size_t start;
    struct piece pieces[PACKED_ITEMS_MAX * PACKED_PARTS_MAX];
    size_t piece_count;
    struct piece *last_text; /* the last non-numeric piece, or NULL */
};

static bool refuse_damaged(const struct memory *memory, const char *cause)
{
    return errors_refuse(memory->errors, memory->field, "bad_coding",
                         "the Packed Object at octet %zu is damaged: %s; read the tag again, from "
                         "word 0 of its user memory",
                         memory->start / 8, cause);
}

static bool refuse_form(const struct memory *memory, const char *form)
{
    return errors_refuse(memory->errors, memory->field, "not_supported",
                         "this user memory has %s, which is not read here; only default ID List "
                         "Packed Objects in Data Format 9 are, and their memory starts with 89",
                         form);
}

static bool refuse_many(const struct memory *memory)
{
    return errors_refuse(memory->errors, memory->field, "too_many", "there are more than %d AIs",
                         PACKED_ITEMS_MAX);
}

static bool add_item(struct memory *memory, const struct packed_row *row)
{
    if (memory->list->count == PACKED_ITEMS_MAX)
        return refuse_many(memory);
    struct packed_item *item = &memory->list->items[memory->list->count++];
    *item = (struct packed_item){0};
    TEXT_SET(item->code, row->code);
    if (row->last_digits) {
        unsigned digit = packed_field_get(&memory->reader, bits_for_value(row->last_digits - 1));
        if (digit >= row->last_digits)
            return refuse_damaged(memory, "an AI's last digit is out of its range");
        item->code[3] = TEXT_DIGITS[digit];
    }
    struct packed_part parts[PACKED_PARTS_MAX];
    size_t count = packed_table_parts(row, parts);
    for (size_t i = 0; i < count; i++) {
        struct piece *piece = &memory->pieces[memory->piece_count++];
        *piece = (struct piece){.item = item, .part = parts[i]};
        memory->last_text = parts[i].is_numeric ? memory->last_text : piece;
    }
    return true;
}

/* Adds the AI or AIs that an ID of TDS table F.2 means, reading any bits that choose among them. */
static bool add_items(struct memory *memory, unsigned id)
{
    struct packed_reader *reader = &memory->reader;
    const struct packed_row *row = packed_table_by_id(id);
    if (row)
        row = packed_table_choose(row, packed_field_get(reader, row->choice_bits));
    if (!row)
        return refuse_damaged(memory, "it has an ID that table F.2 of TDS 2.3 lacks");
    if (!add_item(memory, row))
        return false;
    const struct packed_row *follower = packed_table_follower(row);
    if (!follower || (packed_table_is_optional(follower) && !packed_field_get(reader, 1)))
        return true;
    return add_item(memory, follower);
}

static bool read_ids(struct memory *memory)
{
    struct packed_reader *reader = &memory->reader;
    unsigned ids[PACKED_ITEMS_MAX];
    size_t count = packed_field_get_ebv(reader, 3) + 1;
    if (count > PACKED_ITEMS_MAX)
        return refuse_many(memory);
    for (size_t i = 0; i < count; i += 2) {
        bool is_pair = i + 1 < count;
        unsigned value = packed_field_get(reader, is_pair ? PACKED_PAIR_BITS : PACKED_ID_BITS);
        ids[i] = is_pair ? value / PACKED_ID_BASE : value;
        if (is_pair)
            ids[i + 1] = value % PACKED_ID_BASE;
    }
    for (size_t i = 0; i < count; i++)
        if (!add_items(memory, ids[i]))
            return false;
    return true;
}

/* Reads the length of each part of the AIs' values, then all their digits, then all their text. */
static void read_data(struct memory *memory, struct buf *digits, struct buf *text)
{
    struct packed_reader *reader = &memory->reader;
    struct piece *end = memory->pieces + memory->piece_count;
    for (struct piece *piece = memory->pieces; piece < end; piece++)
        if (piece != memory->last_text)
            piece->length = packed_field_get_length(reader, &piece->part);
    size_t text_length = 0;
    for (struct piece *piece = memory->pieces; piece < end; piece++) {
        piece->start = piece->part.is_numeric ? digits->length : text_length;
        if (piece->part.is_numeric)
            packed_field_get_values(reader, 10, piece->length, digits);
        else
            text_length += piece->length;
    }
    for (size_t i = 0; i < digits->length; i++)
        digits->data[i] = (char)(digits->data[i] + '0');
    if (memory->last_text) {
        packed_field_get_text(reader, text);
        reader->is_broken |= text->length < text_length;
        memory->last_text->length = text->length - text_length;
    }
    reader->is_broken |= reader->at != reader->end;
}

static bool join_piece(const struct memory *memory, const struct piece *piece, const char *text)
{
    char *value = piece->item->value;
    size_t used = strlen(value);
    if (piece->length < piece->part.min || (piece->part.max && piece->length > piece->part.max) ||
        !text_copy(value + used, AI_VALUE_SIZE - used, text, piece->length))
        return refuse_damaged(memory, "a value has a length that its AI does not allow");
    for (size_t i = 0; i < piece->length; i++)
        if (text[i] < ' ' || text[i] > '~')
            return errors_refuse(memory->errors, memory->field, "bad_character",
                                 "(%s) holds the character %02X (hex), which no GS1 data has",
                                 piece->item->code, (unsigned char)text[i]);
    return true;
}

static bool read_values(struct memory *memory)
{
    struct buf digits = {0};
    struct buf text = {0};
    read_data(memory, &digits, &text);
    bool is_read = !memory->reader.is_broken ||
                   refuse_damaged(memory, "its data does not fit its IDs and size");
    for (size_t i = 0; is_read && i < memory->piece_count; i++) {
        const struct piece *piece = &memory->pieces[i];
        is_read = join_piece(memory, piece,
                             buf_text(piece->part.is_numeric ? &digits : &text) + piece->start);
    }
    buf_free(&digits);
    buf_free(&text);
    return is_read;
}

/* Reads an object's length, and limits the reader to its data (TDS I.5.2). Returns the bit at which
 * the next object starts, or 0 with an error. */
static size_t read_length(struct memory *memory)
{
    struct packed_reader *reader = &memory->reader;
    size_t end = memory->start + 8 * packed_field_get_ebv(reader, 6);
    bool is_padded = packed_field_get(reader, 1);
    if (reader->is_broken || end > reader->end)
        return errors_refuse(memory->errors, memory->field, "cut_off",
                             "the Packed Object at octet %zu is cut off; read more words of user "
                             "memory, %zu at least",
                             memory->start / 8, (MAX(end, reader->end) + 8 + 15) / 16);
    if (end < reader->at + 8)
        return refuse_damaged(memory, "it is too short to hold anything");
    const char *last = reader->bits->data + end - 8;
    const char *pad = is_padded ? memrchr(last, 1, 8) : last + 8;
    if (!pad)
        return refuse_damaged(memory, "it lacks the padding that it announces");
    reader->end = (size_t)(pad - reader->bits->data);
    return end;
}

static bool read_object(struct memory *memory)
{
    struct packed_reader *reader = &memory->reader;
    memory->piece_count = 0;
    memory->last_text = NULL;
    size_t next = read_length(memory);
    if (!next || !read_ids(memory))
        return false;
    if (!packed_field_get(reader, 1) && !reader->is_broken)
        return refuse_form(memory, "an object with the compaction of the No-Directory method");
    if (!read_values(memory))
        return false;
    *reader = (struct packed_reader){reader->bits, next, reader->bits->length, false};
    return true;
}

/* Skips a run of padding, whose length counts from the start of the length field itself. */
static bool skip_padding(struct memory *memory)
{
    struct packed_reader *reader = &memory->reader;
    size_t next = reader->at;
    next += 8 * packed_field_get_ebv(reader, 8);
    if (next < reader->at)
        return refuse_damaged(memory, "its padding has no length");
    reader->at = MIN(next, reader->end);
    return true;
}

/* Reads one Packed Object, or skips padding. `octet` is its first byte, already consumed. */
static bool read_entry(struct memory *memory, unsigned octet)
{
    if (octet == PAD_OCTET)
        return true;
    if (octet == PAD_RUN)
        return skip_padding(memory);
    if (octet >= PLAIN_START)
        memory->reader.at = memory->start;
    if (octet >= PLAIN_START || octet == PACKED_NO_FLAGS)
        return read_object(memory);
    return refused_starts[octet] ? refuse_form(memory, refused_starts[octet])
                                 : refuse_damaged(memory, "it starts with reserved flags");
}

static bool read_entries(struct memory *memory, struct errors *warnings)
{
    struct packed_reader *reader = &memory->reader;
    while (reader->at < reader->end) {
        memory->start = reader->at;
        unsigned octet = packed_field_get(reader, 8);
        if (octet == TERMINATOR)
            return true;
        if (!read_entry(memory, octet))
            return false;
    }
    errors_add(warnings, memory->field, "cut_off",
               "the data ends without its 00 octet, so further Packed Objects may follow; read "
               "more words, if the tag has them");
    return true;
}

/* Checks that the first octet, the DSFID, announces Packed Objects in Data Format 9 (TDS 17). */
static bool check_dsfid(struct memory *memory)
{
    static const char *const methods[] = {"the No-Directory method", "the Directory method", NULL,
                                          "the Tag-Data-Profile method"};
    const char *method = methods[packed_field_get(&memory->reader, 2)];
    bool is_extended = packed_field_get(&memory->reader, 1);
    unsigned format = packed_field_get(&memory->reader, 5);
    if (method)
        return refuse_form(memory, method);
    if (is_extended)
        return refuse_form(memory, "an extended DSFID");
    return format == (PACKED_DSFID & 0x1F) || refuse_form(memory, "another Data Format");
}

/* Removes repeats of an AI, which two objects may both hold. Differing values are an error. */
static bool drop_repeats(const struct memory *memory)
{
    struct packed_list *list = memory->list;
    size_t kept = 0;
    for (const struct packed_item *item = list->items; item < list->items + list->count; item++) {
        const struct packed_item *first = list->items;
        while (first < list->items + kept && strcmp(first->code, item->code) != 0)
            first++;
        if (first == list->items + kept)
            memmove(&list->items[kept++], item, sizeof *item);
        else if (strcmp(first->value, item->value) != 0)
            return errors_refuse(memory->errors, memory->field, "conflict",
                                 "user memory has (%s) twice, as \"%s\" and as \"%s\"", item->code,
                                 first->value, item->value);
    }
    list->count = kept;
    return true;
}

static bool take_bits(const char *hex, struct buf *bits, const char *field, struct errors *errors)
{
    size_t size = strlen(hex) + 1;
    char *digits = mem_alloc(size);
    bool is_hex = bits_take_hex(hex, digits, size, field, errors);
    for (const char *at = digits; is_hex && *at; at++)
        packed_field_put(bits, (size_t)text_hex_value(*at), 4);
    free(digits);
    return is_hex && (bits->length % 8 == 0 ||
                      errors_refuse(errors, field, "bad_length",
                                    "it has %zu hex digits, so one is missing or too many",
                                    bits->length / 4));
}

bool packed_read(const char *hex, struct packed_list *list, const char *field,
                 struct errors *errors, struct errors *warnings)
{
    struct buf bits = {0};
    struct memory memory = {.list = list, .field = field, .errors = errors};
    list->count = 0;
    bool is_read = take_bits(hex, &bits, field, errors);
    memory.reader = (struct packed_reader){.bits = &bits, .end = bits.length};
    if (is_read && !memchr(buf_text(&bits), 1, bits.length))
        errors_add(warnings, field, "blank", "this user memory is all zeros: nothing is written");
    else if (is_read)
        is_read = check_dsfid(&memory) && read_entries(&memory, warnings) && drop_repeats(&memory);
    buf_free(&bits);
    return is_read;
}

bool packed_read_elements(const struct packed_list *list, struct gs1_data *data, const char *field,
                          struct errors *errors)
{
    bool are_good = true;
    for (size_t i = 0; i < list->count; i++)
        are_good &= gs1_add(data, list->items[i].code, list->items[i].value, field, errors);
    return are_good;
}

enum {
    OCTETS_MIN = 4, /* a smaller object's length field would look like format flags (TDS I.4.2) */
};

/* The sections of a Packed Object that is being built. Each GS1 element adds to several. */
struct object {
    unsigned ids[GS1_ELEMENTS_MAX];
    size_t id_count;
    struct buf secondary;
    struct buf lengths;
    struct buf numbers;
    struct buf text; /* the values' text parts, not yet encoded; the other buffers hold bits */
    /* Where in `lengths` the last text part's length is. It is implied, so is not written. */
    size_t last_start;
    size_t last_end;
    const char *field;
    struct errors *errors;
};

static void add_part(struct object *object, const struct packed_part *part, const char *text,
                     size_t length)
{
    size_t start = object->lengths.length;
    packed_field_put_length(&object->lengths, part, length);
    if (!part->is_numeric) {
        object->last_start = start;
        object->last_end = object->lengths.length;
        buf_add(&object->text, text, length);
        return;
    }
    struct buf values = {0};
    for (size_t i = 0; i < length; i++)
        buf_add_char(&values, (char)(text[i] - '0'));
    packed_field_put_values(&object->numbers, 10, &values);
    buf_free(&values);
}

/* Adds an element's value part by part. Only the last part can vary in length. */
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
    packed_field_put(&object->secondary, row->choice, row->choice_bits);
    if (row->last_digits)
        packed_field_put(&object->secondary, (size_t)(element->code[3] - '0'),
                         bits_for_value(row->last_digits - 1));
    bool is_added = add_value(object, row, element);
    const struct packed_row *follower = packed_table_follower(row);
    if (!follower)
        return is_added;
    const struct gs1_element *partner = gs1_find(data, follower->code);
    if (packed_table_is_optional(follower))
        packed_field_put(&object->secondary, partner != NULL, 1);
    if (partner)
        return is_added && add_value(object, follower, partner);
    return is_added &&
           (packed_table_is_optional(follower) || refuse_alone(object, row->code, follower->code));
}

/* Appends a Packed Object's body (IDs, lengths, numbers, text): all but its size and padding. */
static void put_body(const struct object *object, struct buf *bits)
{
    packed_field_put_ebv(bits, object->id_count - 1, 3);
    for (size_t i = 0; i + 1 < object->id_count; i += 2)
        packed_field_put(bits, object->ids[i] * PACKED_ID_BASE + object->ids[i + 1],
                         PACKED_PAIR_BITS);
    if (object->id_count % 2)
        packed_field_put(bits, object->ids[object->id_count - 1], PACKED_ID_BITS);
    buf_add(bits, buf_text(&object->secondary), object->secondary.length);
    packed_field_put(bits, 1, 1); /* 1 selects the Packed Objects compaction method */
    const char *lengths = buf_text(&object->lengths);
    buf_add(bits, lengths, object->last_start);
    buf_add(bits, lengths + object->last_end, object->lengths.length - object->last_end);
    buf_add(bits, buf_text(&object->numbers), object->numbers.length);
    packed_field_put_text(bits, buf_text(&object->text));
}

/* Appends a Packed Object: its total size in bytes, `body`, and padding to a whole byte. */
static void put_object(const struct buf *body, struct buf *bits)
{
    size_t octets = (6 + 1 + body->length + 7) / 8;
    size_t start = bits->length;
    if (octets < OCTETS_MIN) {
        packed_field_put(bits, PACKED_NO_FLAGS, 8);
        octets++;
    }
    for (size_t length_at = bits->length;; octets++) {
        buf_truncate(bits, length_at);
        packed_field_put_ebv(bits, octets, 6);
        if (bits->length + 1 + body->length <= start + 8 * octets)
            break;
    }
    size_t padding = start + 8 * octets - (bits->length + 1 + body->length);
    packed_field_put(bits, padding != 0, 1);
    buf_add(bits, body->data, body->length);
    packed_field_put(bits, ((size_t)1 << padding) >> 1, padding);
}

static void put_memory(const struct object *object, struct buf *hex)
{
    struct buf body = {0};
    struct buf bits = {0};
    put_body(object, &body);
    packed_field_put(&bits, PACKED_DSFID, 8);
    put_object(&body, &bits);
    packed_field_put(&bits, 0, bits.length % 16 ? 8 : 16);
    for (struct packed_reader reader = {.bits = &bits, .end = bits.length}; reader.at < reader.end;)
        buf_add_char(hex, "0123456789ABCDEF"[packed_field_get(&reader, 4)]);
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
