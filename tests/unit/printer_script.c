/* The printer's answers follow captures from a Zebra ZM400 and a ZT410. */
#include "printer_script.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

#include "label/rfid.h"
#include "unit.h"

enum {
    START_MS = 1000000,
    STEPS_MAX = 100, /* at one instant; more is a busy loop */
    MEDIA_OUT = 0x1, /* bits of ~HQES */
    PAUSED = 0x10000,
};

static struct {
    int fd; /* -1 without a connection */
    struct buf in;
    struct buf got;
    int is_unplugged;
    int is_stalled;
    int is_holding;
    int has_half_format;
    int counts_nothing;
    int ignores_formats;
    int ignores_cancel;
    int errors;
    int mode;
    int dots_per_mm;
    char position[8];
    int tags; /* written so far; the count is the serial in the last one's TID */
    char attempt[17];
    char pc[5];
    char epc[BITS_HEX_SIZE];
    char previous_epc[BITS_HEX_SIZE];
    char user[RFID_REPLY_DIGITS + 1];
} printer;

static struct {
    const struct script_row *row;
    const struct script_machine *machine;
    const char *command;
    bool is_started;
    int64_t now;
} script;

static const struct {
    const char *command;
    int *setting;
    int value;
} switches[] = {
    {"applicator", &printer.mode, 4},
    {"300 dpi", &printer.dots_per_mm, 12},
    {"holds", &printer.is_holding, true},
    {"empties", &printer.is_holding, false},
    {"runs out", &printer.errors, MEDIA_OUT}, /* which also silences ~HS */
    {"pauses", &printer.errors, PAUSED},
    {"recovers", &printer.errors, 0},
    {"stalls", &printer.is_stalled, true}, /* what it is sent waits in its buffer */
    {"resumes", &printer.is_stalled, false},
    {"counts nothing", &printer.counts_nothing, true},
    {"ignores formats", &printer.ignores_formats, true},
    {"ignores ~JA", &printer.ignores_cancel, true},
    {"link returns", &printer.is_unplugged, false},
};

const char *script_after(const char *command, const char *prefix)
{
    return strncmp(command, prefix, strlen(prefix)) ? NULL : command + strlen(prefix);
}

void script_expect(const char *actual, const char *expected)
{
    ck_assert_msg(!strcmp(actual, expected), "%s: at %d ms, \"%s\" found \"%s\"", script.row->name,
                  (int)(script.now - START_MS), script.command, actual);
}

const char *script_job(const char *id, const char *extra)
{
    static char json[256];
    snprintf(
        json, sizeof json,
        "{\"id\": \"%s\", \"printer\": \"p\", \"gtin\": \"10614141234568\", \"lot\": \"A\"%s%s}",
        id, extra[0] ? ", " : "", extra);
    return json;
}

static void say(const char *bytes)
{
    ck_assert_int_eq(write(printer.fd, bytes, strlen(bytes)), strlen(bytes));
}

static void answer(const char *command)
{
    char text[256] = "";
    if (script_after(command, "~HI"))
        snprintf(text, sizeof text, "\002ZM400-200dpi ,V53.17.24Z,%d,10840KB\003\r\n",
                 printer.dots_per_mm);
    else if (script_after(command, "~HQES"))
        snprintf(text, sizeof text,
                 "\002\r\n\r\n  PRINTER STATUS\r\n   ERRORS:         %d 00000000 %08X\r\n"
                 "   WARNINGS:       0 00000000 00000000\r\n\003",
                 printer.errors != 0, (unsigned)printer.errors);
    else if (script_after(command, "~HS") && printer.errors != MEDIA_OUT)
        snprintf(text, sizeof text,
                 "\002014,0,%d,0420,%03d,0,0,%d,000,0,0,0\003\r\n"
                 "\002001,0,0,0,1,%d,6,0,00000000,1,000\003\r\n\0021234,0\003\r\n",
                 printer.errors == PAUSED, printer.is_holding, printer.has_half_format,
                 printer.mode);
    else if (script_after(command, "! U1 getvar \"rfid.position.program\"\r\n") &&
             printer.position[0])
        snprintf(text, sizeof text, "\"%s\"", printer.position);
    if (text[0])
        say(text);
}

static void obey(const char *command)
{
    static const char *const logged[][2] = {
        {"^XZ", "label"}, {"~JA", "~JA"}, {"~JX", "~JX"}, {"! U1 getvar", "getvar"}};
    for (size_t i = 0; i < COUNT(logged); i++)
        if (script_after(command, logged[i][0]))
            buf_add_item(&printer.got, " ", logged[i][1]);
    if (script_after(command, "~JA") && !printer.ignores_cancel)
        printer.is_holding = false;
    if (command[0] == '^' && printer.ignores_formats)
        return;
    if (script_after(command, "^XA")) {
        printer.has_half_format = true;
        printer.tags++;
        printer.user[0] = '\0';
        TEXT_SET(printer.previous_epc, printer.epc);
    } else if (script_after(command, "^XZ")) {
        printer.has_half_format = false;
        printer.is_holding = !printer.counts_nothing;
    }
    sscanf(command, "^RFW,H,1,2,1^FD%4[0-9A-F]", printer.pc);
    sscanf(command, "^RFW,H,2,%*d,1^FD%124[0-9A-F]", printer.epc);
    sscanf(command, "^RFW,H,0,%*d,3^FD%200[0-9A-F]", printer.user);
    sscanf(command, "^HV%*d,%*d,<SL%16[0-9A-F]", printer.attempt);
    answer(command);
}

static void send_field(const char *attempt, char field, const char *head, const char *data)
{
    char text[512];
    snprintf(text, sizeof text, "<SL%s:%c:%s%s>\r\n", attempt, field, head, data);
    say(text);
}

/* Sends the PC word and EPC, any user memory, and the TID of an Impinj M780. what is "good", or
 * names the one thing that is wrong. */
static void send_read_back(const char *what)
{
    const char *attempt = printer.attempt;
    const char *pc = printer.pc;
    const char *epc = printer.epc;
    const char *user = printer.user;
    char tid[32];
    snprintf(tid, sizeof tid, "E28011C020000000%08X",
             (unsigned)printer.tags - !strcmp(what, "the same TID"));
    if (!strcmp(what, "nothing")) {
        pc = epc = "";
        tid[0] = '\0';
    } else if (!strcmp(what, "a wrong EPC")) {
        epc = "3074257BF7194E4000001A85";
    } else if (!strcmp(what, "the previous EPC")) {
        epc = printer.previous_epc;
    } else if (!strcmp(what, "a wrong PC")) {
        pc = "2000";
    } else if (!strcmp(what, "wrong user memory")) {
        user = "00000000";
    } else if (!strcmp(what, "no TID")) {
        tid[0] = '\0';
    } else if (!strcmp(what, "half a TID")) {
        tid[12] = '\0';
    } else if (!strcmp(what, "for another attempt")) {
        attempt = "0123456789ABCDEF";
    } else if (strcmp(what, "the same TID") != 0) {
        script_expect("good", what);
    }
    send_field(attempt, 'E', pc, epc);
    if (user[0])
        send_field(attempt, 'U', "", user);
    send_field(attempt, 'T', "", tid);
}

static void hang_up(void)
{
    if (printer.fd >= 0)
        close(printer.fd);
    printer.fd = -1;
    buf_free(&printer.in);
}

static void serve_printer(void)
{
    char block[4096];
    ssize_t count = -1;
    while (printer.fd >= 0 && (count = read(printer.fd, block, sizeof block)) > 0)
        buf_add(&printer.in, block, (size_t)count);
    if (!printer.is_stalled) {
        for (const char *at = buf_text(&printer.in); (at = strpbrk(at, "^~!")); at++)
            obey(at);
        buf_free(&printer.in);
    }
    if (!count)
        hang_up();
}

/* Stands in for transport_open(), just before the session would call it. */
static void connect_if_due(struct session *session)
{
    if (printer.is_unplugged || session->is_connected || script.now < session->retry_at)
        return;
    int pair[2];
    ck_assert(!socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, pair));
    hang_up();
    printer.fd = pair[1];
    session->transport.fd = pair[0];
    session->transport.state = TRANSPORT_OPEN;
    session->transport.is_device = false;
    session->transport.deadline = INT64_MAX;
}

/* Like the delivery thread, this steps the machine only for input or at the time that it has asked
 * for. So a row also fails if the machine oversleeps. */
static void run_for(int64_t duration_ms)
{
    const struct script_machine *machine = script.machine;
    int64_t end = script.now + duration_ms;
    for (int steps = 0; script.is_started;) {
        serve_printer();
        if (machine->serve)
            machine->serve(script.now);
        struct pollfd link = {.fd = machine->session->transport.fd};
        int64_t due = session_due(machine->session, script.now, &link.events);
        due = MIN(due, *machine->due);
        if ((link.events && poll(&link, 1, 0)) || script.now >= due) {
            if (++steps == STEPS_MAX)
                script_expect("a busy loop", "");
            connect_if_due(machine->session);
            machine->step(link.revents, script.now);
        } else if (script.now < end) {
            script.now = MIN(due, end);
            steps = 0;
        } else {
            return;
        }
    }
}

void script_start(void)
{
    if (script.is_started)
        return;
    script.is_started = true;
    run_for(0);
}

static void run_command(const char *command)
{
    const char *rest;
    script.command = command;
    for (size_t i = 0; i < COUNT(switches); i++) {
        if (!strcmp(command, switches[i].command)) {
            *switches[i].setting = switches[i].value;
            return;
        }
    }
    if (!strcmp(command, "start")) {
        script_start();
    } else if ((rest = script_after(command, "wait "))) {
        run_for(strtol(rest, NULL, 10));
    } else if ((rest = script_after(command, "got "))) {
        script_expect(printer.got.length ? printer.got.data : "nothing", rest);
        buf_free(&printer.got);
    } else if ((rest = script_after(command, "reads "))) {
        send_read_back(rest);
    } else if ((rest = script_after(command, "position "))) {
        TEXT_SET(printer.position, rest);
    } else if (!strcmp(command, "link breaks")) {
        printer.is_unplugged = true;
        hang_up();
    } else if (!script.machine->command(command, script.now)) {
        script_expect("no such command", "");
    }
}

void script_run(const struct script_row *row, const struct script_machine *machine)
{
    signal(SIGPIPE, SIG_IGN);
    memset(&printer, 0, sizeof printer);
    printer.fd = -1;
    printer.mode = 2; /* tear-off */
    printer.dots_per_mm = 8;
    script.row = row;
    script.machine = machine;
    script.is_started = false;
    script.now = START_MS;
    char *text = mem_copy_string(row->script);
    for (char *rest = text; rest;) {
        for (char *instant = strsep(&rest, ","); instant;)
            run_command(text_trim(strsep(&instant, "&")));
        run_for(0);
    }
    free(text);
    hang_up();
    buf_free(&printer.got);
}
