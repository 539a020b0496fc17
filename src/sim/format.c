#include "sim/format.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/param.h>

#include "base/log.h"
#include "base/mem.h"
#include "base/text.h"

enum {
    FIELDS_MAX = 8,
    PARAMETERS = 5,
    PC_AT = 2,
    EPC_AT = 4,
    TID_BYTES = 12
};

/* One label going through the printer. */
struct pass {
    struct machine *machine;
    enum fault_kind fault;
    uint8_t bank[MACHINE_BANK_BYTES]; /* CRC, PC and EPC */
    uint8_t tid[TID_BYTES];
    bool is_void;
    bool is_written;
    char password[9];
    char lock[2];
    int copies;
    struct buf text;
    struct buf replies;
    struct {
        int number;
        struct buf data;
    } fields[FIELDS_MAX];
    size_t field_count;
    /* The open field. */
    char hex_mark;
    int field_number;
    char *rfid[PARAMETERS];
    const char *data;
};

static int to_int(const char *text, int absent)
{
    return text_is_digit(*text) ? (int)MIN(strtol(text, NULL, 10), 100000) : absent;
}

static void split(char *text, char *parameters[PARAMETERS])
{
    for (int i = 0; i < PARAMETERS; i++) {
        char *word = strsep(&text, ",");
        parameters[i] = word ? word : (char *)"";
    }
}

static void add_unescaped(const char *text, char mark, struct buf *out)
{
    for (; *text; text++) {
        bool is_escape =
            *text == mark && isxdigit((unsigned char)text[1]) && isxdigit((unsigned char)text[2]);
        buf_add_char(out, (char)(is_escape ? text_hex_value(text[1]) << 4 | text_hex_value(text[2])
                                           : *text));
        text += is_escape ? 2 : 0;
    }
}

static void add_hex(const uint8_t *bytes, size_t count, struct buf *out)
{
    for (size_t i = 0; i < count; i++)
        buf_printf(out, "%02X", bytes[i]);
}

static size_t epc_bytes(const uint8_t *bank)
{
    return 2 * (size_t)(bank[PC_AT] >> 3);
}

static size_t bank_bytes(const struct pass *pass)
{
    return EPC_AT + (size_t)pass->machine->settings->tag_bits / 8;
}

static void write_tag(struct pass *pass, char bank, size_t start, size_t count)
{
    size_t given = strlen(pass->data) / 2;
    if (bank != '1') {
        start = EPC_AT;
        count = bank == 'A' ? (given + 1) / 2 * 2 : 12;
    }
    pass->is_void |= !text_is_all(pass->data, TEXT_DIGITS "ABCDEFabcdef") || given > count ||
                     start + count > bank_bytes(pass) || pass->lock[0] || !strchr("1AE", bank);
    if (pass->is_void || pass->fault == FAULT_PREVIOUS)
        return;
    for (size_t i = 0; i < count; i++)
        pass->bank[start + i] = (uint8_t)(i < given ? text_hex_value(pass->data[2 * i]) << 4 |
                                                          text_hex_value(pass->data[2 * i + 1])
                                                    : 0);
    if (bank == 'A')
        pass->bank[PC_AT] = (uint8_t)(count / 2 << 3);
    if (pass->fault == FAULT_BAD_PC)
        pass->bank[PC_AT] = 0x28;
    pass->is_written |= start + count > EPC_AT;
}

static void read_tag(struct pass *pass, char bank, size_t start, size_t count)
{
    const uint8_t *memory =
        pass->fault == FAULT_PREVIOUS ? pass->machine->previous_bank : pass->bank;
    if (bank == 'A' || bank == 'E') {
        start = EPC_AT;
        count = epc_bytes(memory);
    }
    pass->is_void |= start + count > (bank == '2' ? TID_BYTES : bank_bytes(pass)) ||
                     pass->fault == FAULT_VOID_WRITTEN;
    if (pass->is_void || pass->field_count == FIELDS_MAX)
        return;
    pass->fields[pass->field_count].number = pass->field_number;
    add_hex((bank == '2' ? pass->tid : memory) + start, count,
            &pass->fields[pass->field_count++].data);
}

static void end_field(struct pass *pass)
{
    char **rfid = pass->rfid;
    if (rfid[0]) {
        char bank = (char)(rfid[4][0] ? toupper((unsigned char)rfid[4][0]) : 'E');
        size_t start = 2 * (size_t)to_int(rfid[2], 0);
        size_t count = (size_t)to_int(rfid[3], 1);
        if (!strcasecmp(rfid[0], "R"))
            read_tag(pass, bank, start, count);
        else if (pass->data && !strcasecmp(rfid[2], "P"))
            text_copy(pass->password, sizeof pass->password, pass->data, strcspn(pass->data, ","));
        else if (pass->data)
            write_tag(pass, bank, start, count);
    } else if (pass->data) {
        buf_add_text(&pass->text, pass->text.length ? " | " : "");
        add_unescaped(pass->data, pass->hex_mark, &pass->text);
    }
    pass->hex_mark = '\0';
    pass->field_number = 0;
    pass->data = NULL;
    rfid[0] = NULL;
}

static void send_field(struct pass *pass, char **parameters)
{
    add_unescaped(parameters[2], pass->hex_mark, &pass->replies);
    for (size_t i = 0; i < pass->field_count; i++)
        if (pass->fields[i].number == to_int(parameters[0], 0))
            buf_printf(&pass->replies, "%.*s", to_int(parameters[1], 64),
                       buf_text(&pass->fields[i].data));
    add_unescaped(parameters[3], pass->hex_mark, &pass->replies);
}

static void lock_tag(struct pass *pass, char **parameters)
{
    pass->lock[0] = (char)toupper((unsigned char)parameters[3][0]);
    pass->is_void |=
        pass->lock[0] == 'L' && (!pass->password[0] || text_is_all(pass->password, "0"));
}

static void obey(struct pass *pass, char *command)
{
    char *parameters[PARAMETERS];
    if (strlen(command) < 2)
        return;
    if (text_starts_with(command, "FD")) {
        pass->data = command + 2;
        return;
    }
    split(command + 2, parameters);
    if (text_starts_with(command, "RF"))
        memcpy(pass->rfid, parameters, sizeof parameters);
    else if (text_starts_with(command, "FS"))
        end_field(pass);
    else if (text_starts_with(command, "FH"))
        pass->hex_mark = (char)(command[2] ? command[2] : '_');
    else if (text_starts_with(command, "FN"))
        pass->field_number = to_int(parameters[0], 0);
    else if (text_starts_with(command, "HV"))
        send_field(pass, parameters);
    else if (text_starts_with(command, "RLM"))
        lock_tag(pass, parameters);
    else if (text_starts_with(command, "RS"))
        pass->machine->tries = to_int(parameters[3], pass->machine->tries);
    else if (text_starts_with(command, "JZ"))
        pass->machine->reprints = !text_starts_with(command, "JZN");
    else if (text_starts_with(command, "PQ"))
        pass->copies = to_int(parameters[0], 1);
}

static void add_hex_pair(struct buf *line, const char *name, const uint8_t *bytes, size_t count)
{
    buf_printf(line, " %s=", name);
    add_hex(bytes, count, line);
}

static void report(const struct pass *pass)
{
    const struct machine *machine = pass->machine;
    const char *name = FAULT_NAMES;
    for (int i = 0; i < (int)pass->fault; i++)
        name = strchr(name, ' ') + 1;
    struct buf line = {0};
    buf_printf(&line, "label printer=%d number=%d tag=%s", machine->number, machine->labels,
               pass->is_void      ? "void"
               : pass->is_written ? "written"
                                  : "blank");
    if (pass->fault)
        buf_printf(&line, " fault=%.*s", (int)strcspn(name, ","), name);
    if (pass->is_written) {
        add_hex_pair(&line, "pc", pass->bank + PC_AT, 2);
        add_hex_pair(&line, "epc", pass->bank + EPC_AT, epc_bytes(pass->bank));
    }
    add_hex_pair(&line, "tid", pass->tid, TID_BYTES);
    log_add_pair(&line, "lock", pass->lock);
    log_add_pair(&line, "password", pass->password);
    log_add_pair(&line, "arrived", machine->arrived_stopped ? "while-stopped" : "");
    buf_add_text(&line, " us=");
    buf_add_number(&line, machine->arrived_us);
    log_add_pair(&line, "text", buf_text(&pass->text));
    for (char *at = line.data; *at; at++)
        *at = (char)((unsigned char)*at < ' ' ? '?' : *at);
    puts(line.data);
    fflush(stdout);
    buf_free(&line);
}

static void deliver_replies(const struct pass *pass, int64_t now)
{
    struct machine *machine = pass->machine;
    enum fault_kind fault = pass->fault;
    int copies = fault == FAULT_REPEAT
                     ? 2
                     : fault != FAULT_SILENT && fault != FAULT_VOID_SILENT && fault != FAULT_DROP;
    for (int i = 0; i < copies; i++)
        buf_add_text(fault == FAULT_LATE || i ? &machine->late : &machine->out,
                     buf_text(&pass->replies));
    if (fault == FAULT_LATE || fault == FAULT_REPEAT)
        machine->late_at = now + machine->settings->late_ms;
    if (fault == FAULT_SPLIT)
        machine->trickle = machine->out.length;
    if (fault == FAULT_NO_PAPER)
        machine->states |= STATE_MEDIA_OUT;
    machine->wants_drop |= fault == FAULT_DROP;
}

/* Gives the number of copies that the format asks for, or 0 if the label was void. */
static int print_one(struct machine *machine, const char *format, enum fault_kind fault,
                     int64_t now)
{
    /* A fresh tag says 96 bits. Its TID is that of a Monza 4E, with a serial. */
    struct pass pass = {.machine = machine,
                        .fault = fault,
                        .copies = 1,
                        .bank = {0, 0, 0x30},
                        .tid = {0xE2, 0x80, 0x11, 0x0C, 0x20}};
    pass.is_void = fault == FAULT_VOID || fault == FAULT_VOID_SILENT;
    uint64_t serial = (uint64_t)machine->number << 32 | (uint64_t)++machine->labels;
    for (int i = 0; i < 6; i++)
        pass.tid[TID_BYTES - 1 - i] = (uint8_t)(serial >> 8 * i);
    char *copy = mem_copy_string(format);
    for (char *rest = copy; rest;)
        obey(&pass, strsep(&rest, "^"));
    report(&pass);
    deliver_replies(&pass, now);
    if (pass.is_written)
        memcpy(machine->previous_bank, pass.bank, sizeof pass.bank);
    for (size_t i = 0; i < pass.field_count; i++)
        buf_free(&pass.fields[i].data);
    buf_free(&pass.text);
    buf_free(&pass.replies);
    free(copy);
    return pass.is_void ? 0 : MAX(1, pass.copies);
}

bool format_is_label(const char *format)
{
    return strcasestr(format, "^FD") || strcasestr(format, "^G") || strcasestr(format, "^XG");
}

void format_print(struct machine *machine, const char *format, enum fault_kind fault, int64_t now)
{
    if (!format_is_label(format))
        return;
    int copies = print_one(machine, format, fault, now);
    for (int tried = 1; !copies && tried < machine->tries; tried++)
        copies = print_one(machine, format, FAULT_NONE, now);
    copies += fault == FAULT_NO_PAPER && machine->reprints;
    while (copies-- > 1)
        print_one(machine, format, FAULT_NONE, now);
}
