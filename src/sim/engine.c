#include "sim/engine.h"

#include <ctype.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/clock.h"
#include "base/mem.h"
#include "sim/format.h"

void engine_init(struct machine *machine, const struct settings *settings, int number)
{
    *machine =
        (struct machine){.settings = settings, .number = number, .tries = 3, .reprints = true};
    machine->random = (uint64_t)settings->seed * 1000003 + (uint64_t)number;
}

void engine_free(struct machine *machine)
{
    buf_free(&machine->control);
    buf_free(&machine->formats);
    buf_free(&machine->out);
    buf_free(&machine->late);
}

/* The length of the whole formats in the buffer, and their number. */
static size_t whole_formats(const struct machine *machine, int *count)
{
    const char *start = buf_text(&machine->formats);
    const char *end = start;
    *count = 0;
    for (const char *at; (at = strcasestr(end, "^XZ")); ++*count)
        end = at + 3;
    return (size_t)(end - start);
}

static void answer_status(struct machine *machine)
{
    unsigned states = machine->states;
    int count;
    bool is_partial = strchr(buf_text(&machine->formats) + whole_formats(machine, &count), '^');
    /* As Zebra documents it, these three faults silence ~HS. */
    if (states & (STATE_MEDIA_OUT | STATE_RIBBON_OUT | STATE_HEAD_OPEN))
        return;
    buf_printf(&machine->out, "\002030,0,%d,1218,%03d,0,0,%d,000,0,0,0\003\r\n",
               !!(states & STATE_PAUSED), count, is_partial);
    buf_add_text(&machine->out, "\002001,0,0,0,1,2,6,0,00000000,1,000\003\r\n\0021234,0\003\r\n");
}

static void answer_errors(struct machine *machine)
{
    unsigned errors = (machine->states & 7) | (machine->states & STATE_PAUSED ? 0x10000 : 0);
    buf_printf(&machine->out,
               "\002\r\n\r\n  PRINTER STATUS\r\n   ERRORS:         %d 00000000 %08X\r\n"
               "   WARNINGS:       0 00000000 00000000\r\n\003",
               errors != 0, errors);
}

static void obey(struct machine *machine, const char *command)
{
    int count;
    if (!strcmp(command, "~HS"))
        answer_status(machine);
    else if (!strcmp(command, "~HQES"))
        answer_errors(machine);
    else if (!strcmp(command, "~HI"))
        buf_printf(&machine->out, "\002SIM-%ddpi ,V" PACKAGE_VERSION ",%d,8192KB\003\r\n",
                   machine->settings->dpi, machine->settings->dpi / 25);
    else if (!strcmp(command, "~JX"))
        buf_truncate(&machine->formats, whole_formats(machine, &count));
    else if (!strcmp(command, "~JA"))
        buf_truncate(&machine->formats, 0);
    else if (!strcmp(command, "~PP"))
        machine->states |= STATE_PAUSED;
    else if (!strcmp(command, "~PS"))
        machine->states &= ~(unsigned)STATE_PAUSED;
}

static unsigned roll(struct machine *machine, unsigned limit)
{
    machine->random = machine->random * 6364136223846793005u + 1442695040888963407u;
    return (unsigned)(machine->random >> 33) % limit;
}

/* A label's fault is settled as its first byte arrives, since one of them breaks the link there. */
static void start_format(struct machine *machine)
{
    machine->arrived_us = clock_steady_us();
    machine->arrived_stopped = machine->states & STATES_STOPPING;
    machine->print_at = machine->arrived_us / 1000 + machine->settings->print_ms;
    if (!machine->planned_count && (int)roll(machine, 1000) < machine->settings->fault_rate) {
        machine->planned[machine->planned_count++] =
            (enum fault_kind)(1 + roll(machine, FAULT_KINDS - 1));
        if (machine->planned[0] == FAULT_NO_PAPER)
            machine->paper_back_at = machine->print_at + machine->settings->late_ms;
    }
    machine->is_cutting = machine->planned_count && machine->planned[0] == FAULT_CUT;
}

static enum fault_kind take_fault(struct machine *machine)
{
    if (!machine->planned_count)
        return FAULT_NONE;
    enum fault_kind fault = machine->planned[0];
    memmove(machine->planned, machine->planned + 1, --machine->planned_count * sizeof fault);
    return fault;
}

static void take_byte(struct machine *machine, char byte)
{
    struct buf *control = &machine->control;
    if (byte == '~' || byte == '^')
        buf_truncate(control, 0);
    if (byte == '~' || control->length) {
        buf_add_char(control, (char)toupper((unsigned char)byte));
        if (control->length == (strncmp(control->data, "~HQ", 3) ? 3 : 5)) {
            obey(machine, control->data);
            buf_truncate(control, 0);
        }
        return;
    }
    struct buf *formats = &machine->formats;
    if (!formats->length && byte == '^')
        start_format(machine);
    if (byte && byte != '\r' && byte != '\n' && (formats->length || byte == '^'))
        buf_add_char(formats, byte);
    /* The worst place for it: all of the label is in the buffer but its last byte. */
    if (machine->is_cutting && formats->length > 3 &&
        !strcasecmp(formats->data + formats->length - 3, "^XZ")) {
        buf_truncate(formats, formats->length - 3);
        take_fault(machine);
        machine->is_cutting = false;
        machine->wants_drop = true;
    }
}

void engine_receive(struct machine *machine, const char *bytes, size_t count)
{
    for (size_t i = 0; i < count && !machine->wants_drop; i++)
        take_byte(machine, bytes[i]);
}

int64_t engine_run(struct machine *machine, int64_t now)
{
    const char *end;
    if (machine->paper_back_at && now >= machine->paper_back_at && !machine->planned_count) {
        machine->states &= ~(unsigned)STATE_MEDIA_OUT;
        machine->paper_back_at = 0;
    }
    while (!(machine->states & STATES_STOPPING) &&
           (end = strcasestr(buf_text(&machine->formats), "^XZ"))) {
        if (now < machine->print_at)
            return machine->print_at;
        char *format = mem_copy_text(machine->formats.data, (size_t)(end - machine->formats.data));
        end += 3 + strcspn(end + 3, "^");
        buf_drop(&machine->formats, (size_t)(end - machine->formats.data));
        format_print(machine, format, format_is_label(format) ? take_fault(machine) : FAULT_NONE,
                     now);
        machine->print_at = now + machine->settings->print_ms;
        free(format);
    }
    if (machine->late.length && now >= machine->late_at) {
        buf_add(&machine->out, machine->late.data, machine->late.length);
        buf_truncate(&machine->late, 0);
    }
    int64_t due = machine->late.length ? machine->late_at : INT64_MAX;
    return machine->paper_back_at ? MIN(due, MAX(now + 1, machine->paper_back_at)) : due;
}
