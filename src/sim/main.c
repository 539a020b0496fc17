/* The entry point of smartlabel-sim: its options, its commands on stdin, and its poll loop. */
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/address.h"
#include "base/clock.h"
#include "base/mem.h"
#include "base/text.h"
#include "sim/engine.h"
#include "sim/port.h"

static const char usage[] =
    "Usage: smartlabel-sim [OPTION]...\n"
    "A simulated Zebra RFID printer. It shows each label that it takes as one line.\n\n"
    "  --listen HOST:PORT  serve there (127.0.0.1:9100); port 0 takes a free one\n"
    "  --printers N        simulate N printers, on consecutive ports (1)\n"
    "  --tls-cert FILE     speak TLS, with this PEM certificate\n"
    "  --tls-key FILE      and this PEM key (the certificate's file)\n"
    "  --baud N            put a serial line of that speed behind the port (0: none)\n"
    "  --dpi N             report 203, 300 or 600 dpi (203)\n"
    "  --print-ms N        take N ms for each label (0)\n"
    "  --mode M            tear-off, or applicator: each label waits for a start signal\n"
    "  --case-ms N         give that signal by itself, at most every N ms (0: never)\n"
    "  --encode-at P       later: as the label ends; or f0: before the start signal\n"
    "  --void-waits Y      whether a void at f0 waits for that signal: no or yes\n"
    "  --getvar Y          whether getvar is answered: yes or no\n"
    "  --count-printing Y  whether ~HS counts a label while it prints: yes or no\n"
    "  --lag-ms N          count a format, and obey ~JA, only after N ms (0)\n"
    "  --head H            warm or cold\n"
    "  --bank-a Y          whether ^RF knows bank A: yes or no\n"
    "  --hv H              ^HV is whole, has no-terminator, has a long-header, or gives none\n"
    "  --chip C            monza-4e, monza-r6, higgs-3, m750, m780, m781, m830, m850,\n"
    "                      ucode-7xm or ucode-9\n"
    "  --tag-bits N        give each tag N bits of EPC memory (the chip's own)\n"
    "  --user-bits N       give each tag N bits of user memory (the chip's own)\n"
    "  --umi U             the UMI bit is as on the chip, masked, free, 0, 1, or computed\n"
    "  --fault-rate N      give N labels in 1000 a random fault (0)\n"
    "  --seed N            choose those faults by this seed (1)\n"
    "  --late-ms N         hold late replies, and a random no-paper, for N ms (2000)\n"
    "  --version, --help\n"
    "Of several words, the first is the default.\n\n"
    "Commands on standard input, each after an optional printer number:\n"
    "  next FAULT          give the next label, or the next without one, that fault\n"
    "  set STATE, clear STATE\n"
    "  start               give the applicator's start signal, for the next box\n"
    "  use OPTION VALUE    change an option, as in: use umi 1\n"
    "  drop                break the connection now\n"
    "FAULT: " FAULT_NAMES "\n"
    "STATE: " STATE_NAMES "\n";

struct simulator {
    struct settings settings;
    const char *listen;
    const char *tls_cert;
    const char *tls_key;
    gnutls_certificate_credentials_t credentials;
    int count;
    struct port *ports;
    struct buf input;
};

/* Applies one option. Returns NULL, or for a bad value a description of the valid ones. */
static const char *read_option(struct simulator *simulator, const char *name, const char *value)
{
    const char **text = !strcmp(name, "listen")     ? &simulator->listen
                        : !strcmp(name, "tls-cert") ? &simulator->tls_cert
                        : !strcmp(name, "tls-key")  ? &simulator->tls_key
                                                    : NULL;
    if (text) {
        *text = value;
        return NULL;
    }
    if (strcmp(name, "printers") != 0)
        return settings_set(&simulator->settings, name, value);
    int64_t count;
    if (!text_to_integer(value, 1, 400, &count))
        return "1 to 400";
    simulator->count = (int)count;
    return NULL;
}

static bool read_options(int argc, char **argv, struct simulator *simulator)
{
    struct option known[6 + SETTINGS + 1] = {
        {"printers", 1, NULL, 0}, {"listen", 1, NULL, 0},    {"tls-cert", 1, NULL, 0},
        {"tls-key", 1, NULL, 0},  {"version", 0, NULL, 'v'}, {"help", 0, NULL, 'h'},
    };
    settings_list(known + 6);
    int letter;
    int index = 0;
    while ((letter = getopt_long(argc, argv, "h", known, &index)) != -1 && letter != '?') {
        if (letter == 'v' || letter == 'h')
            exit(fputs(letter == 'v' ? "smartlabel-sim " PACKAGE_VERSION "\n" : usage, stdout) < 0);
        const char *expected = read_option(simulator, known[index].name, optarg);
        if (expected) {
            fprintf(stderr, "--%s takes %s\n", known[index].name, expected);
            return false;
        }
    }
    return letter == -1 && optind == argc;
}

static bool load_certificate(struct simulator *simulator)
{
    const char *certificate = simulator->tls_cert;
    const char *key = simulator->tls_key ? simulator->tls_key : certificate;
    if (!certificate) {
        fputs(key ? "--tls-key needs --tls-cert\n" : "", stderr);
        return !key;
    }
    int error = gnutls_certificate_allocate_credentials(&simulator->credentials);
    if (error >= 0)
        error = gnutls_certificate_set_x509_key_file(simulator->credentials, certificate, key,
                                                     GNUTLS_X509_FMT_PEM);
    if (error < 0)
        fprintf(stderr, "cannot use the certificate %s with the key %s: %s\n", certificate, key,
                gnutls_strerror(error));
    return error >= 0;
}

static bool open_ports(struct simulator *simulator)
{
    struct address first;
    if (!address_parse(simulator->listen, NULL, &first)) {
        fputs("--listen takes HOST:PORT\n", stderr);
        return false;
    }
    uint64_t base = text_digits_value(first.port, strlen(first.port));
    for (int i = 0; i < simulator->count; i++) {
        struct address address = first;
        struct port *port = &simulator->ports[i];
        const char *cause = "";
        text_put_digits(address.port, 5, base ? base + (uint64_t)i : 0);
        port->listen_fd = address_listen(&address, &cause);
        port->credentials = simulator->credentials;
        if (port->listen_fd < 0) {
            fprintf(stderr, "cannot listen on %s port %s: %s\n", address.host, address.port, cause);
            return false;
        }
        printf("listening printer=%d host=%s port=%s\n", i + 1, address.host, address.port);
    }
    return !fflush(stdout);
}

static bool use(struct machine *machine, char *words)
{
    const char *name = strsep(&words, " ");
    return words && !settings_set(&machine->settings, name, words);
}

static bool run_command(struct simulator *simulator, char *line)
{
    int64_t number = 1;
    const char *verb = strsep(&line, " ");
    if (line && text_to_integer(verb, 1, simulator->count, &number))
        verb = strsep(&line, " ");
    struct port *port = &simulator->ports[number - 1];
    struct machine *machine = &port->machine;
    int fault = line ? text_word_index(FAULT_NAMES, line) : -1;
    int state = line ? text_word_index(STATE_NAMES, line) : -1;
    if (!strcmp(verb, "next") && fault >= 0 && machine->planned_count < MACHINE_PLANNED_MAX)
        machine->planned[machine->planned_count++] = (enum fault_kind)fault;
    else if (!strcmp(verb, "set") && state >= 0)
        machine->states |= 1u << state;
    else if (!strcmp(verb, "clear") && state >= 0)
        machine->states &= ~(1u << state);
    else if (!strcmp(verb, "drop") && !line)
        machine->wants_drop = true;
    else if (!strcmp(verb, "start") && !line)
        engine_start(machine, clock_steady_ms());
    else if (strcmp(verb, "use") != 0 || !use(machine, line))
        return false;
    port_step(port, 0, clock_steady_ms());
    return true;
}

/* Runs the commands that have arrived on stdin. Returns false at the end of the input. */
static bool read_commands(struct simulator *simulator)
{
    char block[512];
    ssize_t count = read(STDIN_FILENO, block, sizeof block);
    buf_add(&simulator->input, block, count > 0 ? (size_t)count : 0);
    for (char *end; (end = memchr(simulator->input.data, '\n', simulator->input.length));) {
        *end = '\0';
        puts(run_command(simulator, text_trim(simulator->input.data))
                 ? "ok"
                 : "error: see --help for the commands");
        buf_drop(&simulator->input, (size_t)(end + 1 - simulator->input.data));
    }
    fflush(stdout);
    return count > 0;
}

static volatile sig_atomic_t stopping;

static void stop(int number)
{
    stopping = number;
}

static void serve(struct simulator *simulator)
{
    size_t count = (size_t)simulator->count;
    struct pollfd *fds = mem_alloc((count + 1) * sizeof *fds);
    fds[count] = (struct pollfd){STDIN_FILENO, POLLIN, 0};
    while (!stopping) {
        int64_t now = clock_steady_ms();
        int64_t due = now + 1000;
        for (size_t i = 0; i < count; i++) {
            fds[i] = port_watch(&simulator->ports[i]);
            due = MIN(due, simulator->ports[i].due);
        }
        if (poll(fds, count + 1, (int)MAX(0, due - now)) < 0)
            continue;
        now = clock_steady_ms();
        for (size_t i = 0; i < count; i++)
            if (fds[i].revents || now >= simulator->ports[i].due)
                port_step(&simulator->ports[i], fds[i].revents, now);
        if (fds[count].revents && !read_commands(simulator))
            fds[count].fd = -1;
    }
    free(fds);
}

int main(int argc, char **argv)
{
    struct simulator simulator = {
        .settings = settings_default, .listen = "127.0.0.1:9100", .count = 1};
    if (!read_options(argc, argv, &simulator)) {
        fputs("Try 'smartlabel-sim --help'.\n", stderr);
        return 2;
    }
    signal(SIGTERM, stop);
    /* In a background job, reading the terminal must fail rather than stop the process. */
    signal(SIGTTIN, SIG_IGN);
    simulator.ports = mem_alloc((size_t)simulator.count * sizeof *simulator.ports);
    for (int i = 0; i < simulator.count; i++)
        port_init(&simulator.ports[i], &simulator.settings, i + 1);
    bool opened = load_certificate(&simulator) && open_ports(&simulator);
    if (opened)
        serve(&simulator);
    for (int i = 0; i < simulator.count; i++)
        port_free(&simulator.ports[i]);
    if (simulator.credentials)
        gnutls_certificate_free_credentials(simulator.credentials);
    free(simulator.ports);
    buf_free(&simulator.input);
    return !opened;
}
