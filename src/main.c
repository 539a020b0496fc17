/* Start-up, signals and wiring. */
#include <getopt.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/service.h"
#include "base/utf8.h"
#include "http/server.h"
#include "store/backup.h"

enum {
    EXIT_USAGE = 2,
    STUCK_MS = 20000
};

static const char usage[] =
    "Usage: smartlabeld [OPTION]...\n"
    "Turns print jobs, sent as JSON over HTTP, into GS1-128 and RFID labels.\n\n"
    "  --config FILE       read settings and printers from FILE\n"
    "  --listen HOST:PORT  serve there (127.0.0.1:8198)\n"
    "  --state-dir DIR     keep jobs and identities there (~/.local/state/smartlabeld)\n"
    "  --check-config      check the config, the templates and the tokens, and exit\n"
    "  --backup FILE       copy the store to FILE, even while it is in use, and exit\n"
    "  --version           print the version, and exit\n"
    "  --help              print this, and exit\n\n"
    "SIGHUP reloads the config. SIGTERM stops, after answering what is under way.\n";

struct options {
    const char *config;
    const char *listen;
    const char *state_dir;
    const char *backup;
    bool check_config;
};

struct daemon {
    const struct options *options;
    struct site *first_site; /* has the settings that only a restart changes */
    struct address address;
    struct store *store;
    struct delivery *delivery;
    struct server *server;
};

/* Gives an exit status, or -1 to go on. */
static int read_options(int argc, char **argv, struct options *options)
{
    static const struct option known[] = {
        {"config", required_argument, NULL, 'c'},
        {"listen", required_argument, NULL, 'l'},
        {"state-dir", required_argument, NULL, 's'},
        {"backup", required_argument, NULL, 'b'},
        {"check-config", no_argument, NULL, 'k'},
        {"version", no_argument, NULL, 'v'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    int letter;
    while ((letter = getopt_long(argc, argv, "h", known, NULL)) != -1 && letter != '?') {
        if (letter == 'v' || letter == 'h')
            return fputs(letter == 'v' ? PACKAGE_STRING "\n" : usage, stdout) < 0;
        options->config = letter == 'c' ? optarg : options->config;
        options->listen = letter == 'l' ? optarg : options->listen;
        options->state_dir = letter == 's' ? optarg : options->state_dir;
        options->backup = letter == 'b' ? optarg : options->backup;
        options->check_config |= letter == 'k';
    }
    if (letter == -1 && optind == argc)
        return -1;
    if (letter == -1)
        fprintf(stderr, "smartlabeld: unexpected argument '%s'\n", argv[optind]);
    fputs("Try 'smartlabeld --help'.\n", stderr);
    return EXIT_USAGE;
}

/* Never the working folder: started from another, the daemon would issue its identities again. */
static bool find_state_dir(const struct options *options, const struct config *config,
                           struct buf *path, struct faults *faults)
{
    const char *const places[][2] = {
        {options->state_dir, ""},
        {config->state_dir, ""},
        {getenv("STATE_DIRECTORY"), ""},
        {getenv("XDG_STATE_HOME"), "/smartlabeld"},
        {getenv("HOME"), "/.local/state/smartlabeld"},
    };
    for (size_t i = 0; !path->length && i < sizeof places / sizeof *places; i++)
        if (places[i][0] && places[i][0][0])
            buf_printf(path, "%s%s", places[i][0], places[i][1]);
    return path->length ||
           faults_add_at(faults, "--state-dir", 0, "is needed, since HOME is not set");
}

static bool check_exposure(const struct site *site, const struct address *address,
                           struct faults *faults)
{
    return address_is_loopback(address) || site->tokens.count ||
           site->config.allow_remote_without_tokens ||
           faults_add_at(
               faults, site->config.path ? site->config.path : "--listen", 0,
               "on %s anyone in the network could print; set token_file under [http], or else "
               "allow_remote_without_tokens = yes",
               address->host);
}

static bool choose_address(struct daemon *daemon, struct faults *faults)
{
    const char *text =
        daemon->options->listen ? daemon->options->listen : daemon->first_site->config.listen;
    if (!address_parse(text, NULL, &daemon->address))
        return faults_add_at(faults, "--listen", 0,
                             "\"%s\" is not HOST:PORT, such as 127.0.0.1:8198", text);
    return check_exposure(daemon->first_site, &daemon->address, faults);
}

static int open_socket(struct daemon *daemon, struct faults *faults)
{
    struct address *address = &daemon->address;
    int fd = service_socket();
    if (fd >= 0 && !address_of_socket(fd, address))
        faults_add_at(faults, "smartlabeld.socket", 0, "must be a TCP socket");
    else if (fd >= 0)
        check_exposure(daemon->first_site, address, faults);
    const char *cause = "";
    if (fd < 0 && choose_address(daemon, faults) && (fd = address_listen(address, &cause)) < 0)
        faults_add_at(faults, "listen", 0, "cannot listen on %s port %s: %s", address->host,
                      address->port, cause);
    return faults->count ? -1 : fd;
}

static bool differ(const char *one, const char *other)
{
    return strcmp(one ? one : "", other ? other : "") != 0;
}

static void reload(struct daemon *daemon)
{
    struct faults faults = {0};
    service_notify_reloading();
    struct site *site = site_load(daemon->options->config, &faults);
    if (site && check_exposure(site, &daemon->address, &faults)) {
        const struct config *now = &site->config;
        const struct config *first = &daemon->first_site->config;
        if (now->node != first->node || differ(now->listen, first->listen) ||
            differ(now->state_dir, first->state_dir) || differ(now->tls_cert, first->tls_cert) ||
            differ(now->tls_key, first->tls_key))
            log_line(LOG_LEVEL_WARNING,
                     "node, listen, state_dir, tls_cert and tls_key change only at a restart");
        store_set_site(daemon->store, site);
        delivery_set_site(daemon->delivery, site);
        server_set_site(daemon->server, site);
        log_line(LOG_LEVEL_INFO, "reloaded printers=%zu templates=%zu", now->printer_count,
                 site->template_count);
    } else {
        log_faults(&faults);
        log_line(LOG_LEVEL_ERROR, "not reloaded; the old settings stay in force");
    }
    site_release(site);
    faults_free(&faults);
    service_notify("READY=1");
}

static void on_events(const struct event *events, size_t count, void *context)
{
    struct daemon *daemon = context;
    delivery_notify(daemon->delivery, events, count);
    server_notify(daemon->server, events, count);
}

/* The watchdog is fed only while the store's and the printers' threads come round too. */
static void serve(struct daemon *daemon, int signal_fd)
{
    int64_t period = service_watchdog_ms() / 2;
    int64_t fed = 0;
    for (;;) {
        struct signalfd_siginfo received;
        if (server_step(daemon->server, signal_fd) &&
            read(signal_fd, &received, sizeof received) > 0) {
            if (received.ssi_signo != SIGHUP)
                return;
            reload(daemon);
        }
        int64_t now = period ? clock_steady_ms() : 0;
        if (period && now - fed >= period && now - store_heartbeat(daemon->store) < STUCK_MS &&
            now - delivery_heartbeat(daemon->delivery) < STUCK_MS) {
            service_notify("WATCHDOG=1");
            fed = now;
        }
    }
}

/* Before any thread starts, so that all inherit it. */
static int prepare_process(void)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    /* Each further arena would reserve 64 MiB of address space. */
    mallopt(M_ARENA_MAX, 2);
    /* libzint takes and frees 30 KB for each symbol, which would sweep the fast bins every time. */
    mallopt(M_MXFAST, 0);
    struct rlimit files;
    if (!getrlimit(RLIMIT_NOFILE, &files)) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGHUP);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    return signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
}

static void run(struct daemon *daemon, const char *state_dir, struct faults *faults)
{
    struct site *site = daemon->first_site;
    int signal_fd = prepare_process();
    daemon->store = store_open(state_dir, site, faults);
    if (!daemon->store)
        return;
    daemon->delivery = delivery_new(daemon->store, site);
    int listen_fd = open_socket(daemon, faults);
    daemon->server = listen_fd < 0
                         ? NULL
                         : server_open(listen_fd, site, daemon->store, daemon->delivery, faults);
    if (daemon->server) {
        store_start(daemon->store, on_events, daemon);
        delivery_start(daemon->delivery);
        bool is_ipv6 = strchr(daemon->address.host, ':');
        log_line(LOG_LEVEL_INFO, PACKAGE_STRING " listening on http%s://%s%s%s:%s node=%d state=%s",
                 site->config.tls_cert ? "s" : "", is_ipv6 ? "[" : "", daemon->address.host,
                 is_ipv6 ? "]" : "", daemon->address.port, site->config.node, state_dir);
        service_notify("READY=1");
        serve(daemon, signal_fd);
        service_notify("STOPPING=1");
        server_stop(daemon->server);
        delivery_stop(daemon->delivery);
    }
    store_close(daemon->store);
    delivery_free(daemon->delivery);
    if (daemon->server) {
        server_free(daemon->server);
        log_line(LOG_LEVEL_INFO, "stopped");
    }
}

static void check_config(struct daemon *daemon, struct faults *faults)
{
    const struct site *site = daemon->first_site;
    const char *files[] = {site->config.tls_cert, site->config.tls_key};
    for (size_t i = 0; i < 2 && files[i]; i++) {
        struct buf text = {0};
        utf8_read_file(files[i], &text, faults);
        buf_free(&text);
    }
    if (choose_address(daemon, faults) && !faults->count)
        printf("The config is good: %zu printers, %zu templates, %zu tokens.\n",
               site->config.printer_count, site->template_count, site->tokens.count);
}

int main(int argc, char **argv)
{
    struct options options = {0};
    int status = read_options(argc, argv, &options);
    if (status >= 0)
        return status;
    log_init();
    struct faults faults = {0};
    struct buf state_dir = {0};
    struct daemon daemon = {.options = &options, .first_site = site_load(options.config, &faults)};
    struct site *site = daemon.first_site;
    if (site && options.check_config)
        check_config(&daemon, &faults);
    bool has_state = site && !options.check_config &&
                     find_state_dir(&options, &site->config, &state_dir, &faults);
    if (has_state && options.backup)
        backup_write(state_dir.data, site->config.node, options.backup, &faults);
    else if (has_state)
        run(&daemon, state_dir.data, &faults);
    log_faults(&faults);
    status = faults.count ? EXIT_FAILURE : EXIT_SUCCESS;
    faults_free(&faults);
    buf_free(&state_dir);
    site_release(site);
    return status;
}
