#include "layout/zpl_command.h"

#include <ctype.h>

#include "base/mem.h"
#include "base/text.h"
#include "layout/placeholder.h"

const char *command_placeholder_end(const char *at)
{
    const char *close = at[0] == '{' && at[1] == '{' ? strstr(at + 2, "}}") : NULL;
    return close ? close + 2 : NULL;
}

struct command command_next(const char *start)
{
    struct command command = {.start = start};
    size_t length = 0;
    if (*start == '^' || *start == '~')
        for (; length < 3 && start[length] && !(length && strchr("^~{\r\n", start[length]));
             length++)
            command.name[length] = (char)toupper((unsigned char)start[length]);
    command.parameters = command.end = start + length;
    while (*command.end && *command.end != '^' && *command.end != '~') {
        const char *end = command_placeholder_end(command.end);
        command.end = end ? end : command.end + 1;
    }
    return command;
}

bool command_is(const struct command *command, const char *name)
{
    return !strncmp(command->name, name, strlen(name));
}

const char *command_parameter(const struct command *command, int index)
{
    const char *at = command->parameters;
    while (at < command->end && index) {
        const char *after = command_placeholder_end(at);
        index -= *at == ',';
        at = after ? after : at + 1;
    }
    return at < command->end ? at : "";
}

struct length command_length(const struct command *command, int index)
{
    const char *text = command_parameter(command, index);
    text += strspn(text, " ");
    const char *end = command_placeholder_end(text);
    size_t digits = strspn(text, TEXT_DIGITS);
    struct length length = {digits <= 5 ? (int)text_digits_value(text, digits) : 99999, 0};
    struct part part = {0};
    if (end && placeholder_parse(text + 2, (size_t)(end - text - 4), &part, "", NULL) &&
        part.kind == PART_LENGTH)
        length.micrometres = part.number;
    part_free(&part);
    return length;
}

static const char resident_fonts[] = "0ABCDEFGHPQRSTUV";

static void note_font(const struct field_state *state, struct field_room *room, char font,
                      const struct command *command)
{
    struct length height = command_length(command, 1);
    struct length width = command_length(command, 2);
    room->fixed_pitch = font >= 'A' && font <= 'H';
    if (font && font != ',')
        room->font = (char)toupper((unsigned char)font);
    room->has_own_font = room->font && (!strchr(resident_fonts, room->font) ||
                                        strchr(state->replaced_fonts, room->font));
    if (height.dots || height.micrometres)
        room->font_height = room->font_width = height;
    if (width.dots || width.micrometres)
        room->font_width = width;
}

static void note_turn(struct field_room *room, const struct command *command)
{
    int turn = text_index("NRIB", (char)toupper((unsigned char)command_parameter(command, 0)[0]));
    room->rotation = turn < 0 ? room->rotation : 90 * turn;
}

/* Returns the shift of a ^LS as an offset to the right; a positive ^LS moves fields left. */
static struct length read_shift(const struct command *command)
{
    struct command unsigned_shift = *command;
    char sign = command_parameter(command, 0)[0];
    unsigned_shift.parameters += sign == '-' || sign == '+';
    struct length length = command_length(&unsigned_shift, 0);
    return sign == '-' ? length : (struct length){-length.dots, -length.micrometres};
}

static void note_setting(struct field_state *state, const struct command *command)
{
    char first = command_parameter(command, 0)[0];
    if (command_is(command, "^LH")) {
        state->home_x = command_length(command, 0);
        state->home_y = command_length(command, 1);
    } else if (command_is(command, "^MU")) {
        state->has_other_unit = text_index("IMim", first) >= 0;
    } else if (command_is(command, "^LS")) {
        state->shift = read_shift(command);
    } else if (command_is(command, "^CW") && text_index(resident_fonts, first) >= 0 &&
               !strchr(state->replaced_fonts, first)) {
        state->replaced_fonts[strlen(state->replaced_fonts)] = first;
    }
}

static void start_field(struct field_state *state)
{
    state->room = state->defaults;
    state->hex_indicator = '\0';
    state->in_barcode = false;
}

static bool has_parameter(const struct command *command, int index)
{
    const char *text = command_parameter(command, index);
    text += strspn(text, " ");
    return text_is_digit(*text) || (*text == '{' && command_length(command, index).micrometres);
}

static void note_justification(struct field_room *room, const struct command *command, int index)
{
    if (has_parameter(command, index))
        room->ends_at_x = command_length(command, index).dots == 1;
}

static void note_origin(struct field_room *room, const struct command *command)
{
    room->x = command_length(command, 0);
    room->y = command_length(command, 1);
    room->on_baseline = command_is(command, "^FT");
    room->follows_text =
        room->on_baseline && !(has_parameter(command, 0) && has_parameter(command, 1));
    note_justification(room, command, 2);
}

static void note_block(struct field_room *room, const struct command *command)
{
    room->block = command_is(command, "^FB") ? BLOCK_FB : BLOCK_TB;
    if (room->block == BLOCK_TB) {
        note_turn(room, command);
        room->block_width = command_length(command, 1);
        room->block_height = command_length(command, 2);
        return;
    }
    int align = text_index("LCRlcr", command_parameter(command, 3)[0]);
    room->block_width = command_length(command, 0);
    room->block_lines = command_length(command, 1).dots;
    room->line_gap = command_length(command, 2).dots;
    room->align = align < 0 ? ALIGN_LEFT : (enum textbox_align)(align % 3);
}

void field_state_note(struct field_state *state, const struct command *command)
{
    struct field_room *room = &state->room;
    if (command_is(command, "^FO") || command_is(command, "^FT")) {
        note_origin(room, command);
    } else if (command_is(command, "^A")) {
        note_font(state, room, command->name[2], command);
        note_turn(room, command);
    } else if (command_is(command, "^CF")) {
        note_font(state, &state->defaults, command_parameter(command, 0)[0], command);
        note_font(state, room, command_parameter(command, 0)[0], command);
    } else if (command_is(command, "^FW")) {
        note_turn(&state->defaults, command);
        note_turn(room, command);
        note_justification(&state->defaults, command, 1);
        note_justification(room, command, 1);
    } else if (command_is(command, "^FB") || command_is(command, "^TB")) {
        note_block(room, command);
    } else if (command_is(command, "^B") && !command_is(command, "^BY")) {
        state->in_barcode = true;
    } else if (command_is(command, "^FS")) {
        start_field(state);
    } else if (command_is(command, "^FR")) {
        room->reverse = true;
    } else {
        note_setting(state, command);
    }
}

enum {
    HOME = 0 /* the row of ^LH in settings[] */
};

/* Commands that label design programs put into every file, and that would undo the settings made on
 * a plant's printer. A value other than the default is taken as intended, and is sent. */
static const struct {
    const char *name;
    const char *default_value; /* a value of only these characters is the default; NULL: drop all */
} settings[] = {
    [HOME] = {"^LH", "0,"}, /* the label's origin */
    {"^LS", "0+-"},         /* the shift to the left */
    {"^LT", "0+-"},         /* the shift up or down */
    {"~TA", "0+-"},         /* the tear-off position */
    {"~JS", "Nn"},          /* when the printer feeds back */
    {"^PO", "Nn"},          /* printing upside down */
    {"^PM", "Nn"},          /* printing a mirror image */
    {"^MM", NULL},          /* the print mode, such as tear-off or applicator */
    {"^JU", NULL},          /* saves or restores all settings */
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
