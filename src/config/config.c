#include "config/config.h"

#include <ini.h>
#include <stdlib.h>
#include <strings.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/mem.h"
#include "base/text.h"
#include "config/slips.h"

enum {
    LINE_SIZE = 8192
};

const char *const config_epc_writes[EPC_WRITES] = {"learn", "pc", "pc-umi", "auto", "none"};

struct parser;
struct setting;
typedef bool reader(const struct parser *, const struct setting *, const char *value, void *target);

struct setting {
    const char *section;
    const char *name;
    reader *read;
    size_t offset;
    const char *expected; /* for the message; for a choice, its words between commas */
    int min;
    int max;
};

struct parser {
    struct config *config;
    struct faults *faults;
    int line;
    const char *section; /* as in the table; "" before the first, NULL in a refused one */
    uint64_t seen;       /* a bit for each row of the table */
};

static bool read_integer(const struct parser *parser, const struct setting *setting,
                         const char *value, void *target)
{
    (void)parser;
    int64_t number;
    if (!text_to_integer(value, setting->min, setting->max, &number))
        return false;
    *(int *)target = (int)number;
    return true;
}

/* Stores the place of the word among the choices, or the word itself if it is a number. */
static bool read_choice(const struct parser *parser, const struct setting *setting,
                        const char *value, void *target)
{
    int place = text_word_index(setting->expected, value);
    *(int *)target = place < 0 ? 0 : place;
    return place >= 0 && (!text_is_digits(value) || read_integer(parser, setting, value, target));
}

static bool read_switch(const struct parser *parser, const struct setting *setting,
                        const char *value, void *target)
{
    (void)setting;
    static const struct setting words = {.expected = "no, yes, false, true, off, on"};
    if (!read_choice(parser, &words, value, target))
        return false;
    *(int *)target %= 2;
    return true;
}

static bool read_seconds(const struct parser *parser, const struct setting *setting,
                         const char *value, void *target)
{
    (void)parser;
    char *end;
    double ms = strtod(value, &end) * 1000;
    if (*end || !(ms >= setting->min && ms <= setting->max))
        return false;
    *(int *)target = (int)ms;
    return true;
}

static bool read_text(const struct parser *parser, const struct setting *setting, const char *value,
                      void *target)
{
    (void)parser;
    (void)setting;
    free(*(char **)target);
    *(char **)target = mem_copy_string(value);
    return *value != '\0';
}

/* A relative path starts at the config file's folder. */
static bool read_path(const struct parser *parser, const struct setting *setting, const char *value,
                      void *target)
{
    (void)setting;
    const char *slash = strrchr(parser->config->path, '/');
    struct buf path = {0};
    if (slash && value[0] != '/')
        buf_add(&path, parser->config->path, (size_t)(slash + 1 - parser->config->path));
    buf_add_text(&path, value);
    *(char **)target = buf_take(&path);
    return *value != '\0';
}

/* Whoever loads the font reports a fault in it, and needs the line for that. */
static bool read_font(const struct parser *parser, const struct setting *setting, const char *value,
                      void *target)
{
    parser->config->font_line = parser->line;
    return read_path(parser, setting, value, target);
}

static bool is_company_prefix(const char *item)
{
    return text_is_digits(item) && strlen(item) >= 6 && strlen(item) <= 12;
}

/* A name with a port, a scheme or a wildcard would never equal a request's host. */
static bool is_host(const char *item)
{
    struct address address = {0};
    return text_is_all(item, TEXT_LOWER TEXT_UPPER TEXT_DIGITS ".-_") ||
           (text_copy(address.host, sizeof address.host, item, strcspn(item, "%")) &&
            address_is_numeric(&address));
}

static bool read_list(const char *value, bool (*is_item)(const char *), struct config_list *list)
{
    while (*(value += strspn(value, ", \t"))) {
        size_t length = strcspn(value, ", \t");
        list->items = mem_grow(list->items, list->count, sizeof *list->items);
        list->items[list->count] = mem_copy_text(value, length);
        if (!is_item(list->items[list->count++]))
            return false;
        value += length;
    }
    return true;
}

static bool read_prefixes(const struct parser *parser, const struct setting *setting,
                          const char *value, void *target)
{
    (void)parser;
    (void)setting;
    return read_list(value, is_company_prefix, target);
}

static bool read_hosts(const struct parser *parser, const struct setting *setting,
                       const char *value, void *target)
{
    (void)parser;
    (void)setting;
    return read_list(value, is_host, target);
}

static bool is_warning(const char *item)
{
    return text_word_index(CONFIG_WARNINGS, item) >= 0;
}

static bool read_warnings(const struct parser *parser, const struct setting *setting,
                          const char *value, void *target)
{
    (void)parser;
    (void)setting;
    return read_list(value, is_warning, target);
}

static bool read_zone(const struct parser *parser, const struct setting *setting, const char *value,
                      void *target)
{
    return clock_has_zone(value) && read_text(parser, setting, value, target);
}

static bool read_gln(const struct parser *parser, const struct setting *setting, const char *value,
                     void *target)
{
    return strlen(value) == 13 && text_is_digits(value) &&
           value[12] == text_check_digit(value, 12) && read_text(parser, setting, value, target);
}

static bool read_time_of_day(const struct parser *parser, const struct setting *setting,
                             const char *value, void *target)
{
    (void)parser;
    (void)setting;
    size_t digits = strspn(value, TEXT_DIGITS);
    int64_t minute;
    if (digits < 1 || digits > 2 || value[digits] != ':' || strlen(value) != digits + 3 ||
        !text_is_digits(value + digits + 1) || !text_to_integer(value + digits + 1, 0, 59, &minute))
        return false;
    int hour = (int)text_digits_value(value, digits);
    *(int *)target = 60 * hour + (int)minute;
    return hour < 24;
}

static bool read_listen(const struct parser *parser, const struct setting *setting,
                        const char *value, void *target)
{
    struct address address;
    return address_parse(value, NULL, &address) && read_text(parser, setting, value, target);
}

static struct printer_config *current_printer(const struct parser *parser)
{
    return &parser->config->printers[parser->config->printer_count - 1];
}

static bool read_address(const struct parser *parser, const struct setting *setting,
                         const char *value, void *target)
{
    return read_text(parser, setting, value, target) &&
           (value[0] == '/' ||
            address_parse(address_skip_scheme(value), "9100", &current_printer(parser)->tcp));
}

static bool read_password(const struct parser *parser, const struct setting *setting,
                          const char *value, void *target)
{
    return strlen(value) == 8 && text_is_all(value, TEXT_DIGITS "ABCDEFabcdef") &&
           !text_is_all(value, "0") && read_text(parser, setting, value, target);
}

#define SITE(name) "site", #name
#define HTTP(name) "http", #name
#define PRINTER(name) "printer", #name
#define AT(member) offsetof(struct config, member)
#define IN_PRINTER(member) offsetof(struct printer_config, member)

static const struct setting settings[] = {
    {SITE(company_prefixes), read_prefixes, AT(company_prefixes),
     "prefixes of 6 to 12 digits; for a shorter one, list the prefixes of 6 that start with it", 0,
     0},
    {SITE(gln), read_gln, AT(gln), "a GLN: 13 digits, with a right check digit", 0, 0},
    {SITE(node), read_integer, AT(node), "0 to 15", 0, CONFIG_NODES - 1},
    {SITE(template_dir), read_path, AT(template_dir), "a folder", 0, 0},
    {SITE(state_dir), read_path, AT(state_dir), "a folder", 0, 0},
    {SITE(retain_days), read_integer, AT(retain_days), "0 (for ever) to 36500", 0, 36500},
    {SITE(timezone), read_zone, AT(timezone),
     "a zone of the tzdata package, such as America/Chicago", 0, 0},
    {SITE(day_starts), read_time_of_day, AT(day_starts), "a time from 00:00 to 23:59", 0, 0},
    {SITE(products), read_path, AT(products), "a CSV file", 0, 0},
    {SITE(refuse_warnings), read_warnings, AT(refuse_warnings), "any of " CONFIG_WARNINGS, 0, 0},
    {SITE(font), read_font, AT(font), "a font file", 0, 0},
    {HTTP(listen), read_listen, AT(listen), "HOST:PORT, such as 127.0.0.1:8198", 0, 0},
    {HTTP(token_file), read_path, AT(token_file), "a file", 0, 0},
    {HTTP(tls_cert), read_path, AT(tls_cert), "a PEM file", 0, 0},
    {HTTP(tls_key), read_path, AT(tls_key), "a PEM file", 0, 0},
    {HTTP(hosts), read_hosts, AT(hosts), "host names, with no scheme, port or *", 0, 0},
    {HTTP(allow_remote_without_tokens), read_switch, AT(allow_remote_without_tokens), "yes, no", 0,
     0},
    {PRINTER(address), read_address, IN_PRINTER(address), "tcp://HOST:PORT, or a device path", 0,
     0},
    {PRINTER(dpi), read_choice, IN_PRINTER(dpi), "203, 300, 600", 203, 600},
    {PRINTER(template), read_text, IN_PRINTER(template), "a template's name", 0, 0},
    {PRINTER(tag_bits), read_integer, IN_PRINTER(tag_bits), "96 to 496", 96, 496},
    {PRINTER(user_bits), read_integer, IN_PRINTER(user_bits), "0 to 65536", 0, 65536},
    {PRINTER(tid_bytes), read_choice, IN_PRINTER(tid_bytes), "4, 8, 12", 4, 12},
    {PRINTER(epc_write), read_choice, IN_PRINTER(epc_write), "learn, " CONFIG_EPC_WRITES, 0, 0},
    {PRINTER(verify), read_switch, IN_PRINTER(verify), "yes, no", 0, 0},
    {PRINTER(status), read_switch, IN_PRINTER(status), "yes, no", 0, 0},
    {PRINTER(confirm_timeout), read_seconds, IN_PRINTER(confirm_timeout_ms), "0.05 to 3600 seconds",
     50, 3600000},
    {PRINTER(max_voids), read_integer, IN_PRINTER(max_voids), "1 to 1000", 1, 1000},
    {PRINTER(on_unknown), read_choice, IN_PRINTER(on_unknown), "hold, replace, skip", 0, 0},
    {PRINTER(access_password), read_password, IN_PRINTER(access_password),
     "8 hex digits, not all zero", 0, 0},
};

/* Whether the text starts with a setting's name and its = or : */
static bool starts_setting(const char *text)
{
    for (size_t i = 0; i < COUNT(settings); i++) {
        if (!text_starts_any_case(text, settings[i].name))
            continue;
        const char *rest = text + strlen(settings[i].name);
        if (text_index("=:", rest[strspn(rest, " \t")]) >= 0)
            return true;
    }
    return false;
}

static bool has_setting(const char *value)
{
    for (const char *at = value; (at = strpbrk(at, " \t,;")); at++)
        if (starts_setting(at + 1))
            return true;
    return false;
}

/* Gives what is wrong with the value, or NULL. */
static const char *find_slip(const char *value, bool quoted)
{
    if (!quoted && has_setting(value))
        return "has another setting behind it; give each its own line";
    return slips_find(value, quoted);
}

#define REFUSE(parser, ...)                                                                        \
    faults_refuse_at((parser)->faults, (parser)->config->path, (parser)->line, __VA_ARGS__)

static void refuse_name(const struct parser *parser, const char *name)
{
    struct text_nearest nearest = {.typed = name};
    for (size_t i = 0; i < COUNT(settings); i++) {
        if (!strcasecmp(settings[i].name, name)) {
            REFUSE(parser, "%s belongs under [%s]", name, settings[i].section);
            return;
        }
        text_nearest_offer(&nearest, settings[i].name);
    }
    REFUSE(parser, "there is no setting \"%.40s\"; the nearest is %s", name, nearest.name);
}

static void apply(struct parser *parser, size_t row, const char *value, bool quoted)
{
    const struct setting *setting = &settings[row];
    if (parser->seen >> row & 1) {
        REFUSE(parser, "%s is set twice", setting->name);
        return;
    }
    parser->seen |= UINT64_C(1) << row;
    bool of_printer = !strcmp(setting->section, "printer");
    char *base = of_printer ? (char *)current_printer(parser) : (char *)parser->config;
    bool is_read = setting->read(parser, setting, value, base + setting->offset);
    /* The value is not quoted back, since what follows it may be a password. */
    const char *slip = find_slip(value, quoted);
    if (slip)
        REFUSE(parser, "%s %s", setting->name, slip);
    else if (!is_read)
        REFUSE(parser, "%s is \"%.80s\"; it takes %s", setting->name,
               setting->read == read_password ? "(hidden)" : value, setting->expected);
}

static int on_setting(void *context, const char *section, const char *name, const char *value)
{
    (void)section;
    struct parser *parser = context;
    if (!parser->section)
        return 1;
    size_t row = 0;
    while (row < COUNT(settings) && (strcasecmp(settings[row].name, name) != 0 ||
                                     strcmp(settings[row].section, parser->section) != 0))
        row++;
    size_t length = strlen(value);
    bool quoted = length >= 2 && value[0] == '"' && strchr(value + 1, '"') == value + length - 1;
    char *bare = quoted ? mem_copy_text(value + 1, length - 2) : mem_copy_string(value);
    if (row < COUNT(settings))
        apply(parser, row, text_trim(bare), quoted);
    else
        refuse_name(parser, name);
    free(bare);
    return 1;
}

static bool start_printer(struct parser *parser, const char *name)
{
    struct config *config = parser->config;
    if (strlen(name) >= CONFIG_NAME_SIZE ||
        !text_is_all(name, TEXT_LOWER TEXT_UPPER TEXT_DIGITS "-_.") || name[0] == '.')
        return REFUSE(parser, "write [printer NAME], with 1 to 32 letters, digits and - _ .");
    if (config_printer(config, name))
        return REFUSE(parser, "there is already a printer %s", name);
    config->printers = mem_grow(config->printers, config->printer_count, sizeof *config->printers);
    struct printer_config *printer = &config->printers[config->printer_count++];
    *printer = (struct printer_config){.line = parser->line,
                                       .template = mem_copy_string(CONFIG_DEFAULT_TEMPLATE),
                                       .dpi = 203,
                                       .tag_bits = 496,
                                       .tid_bytes = 12,
                                       .verify = -1,
                                       .status = 1,
                                       .confirm_timeout_ms = 10000,
                                       .max_voids = 3};
    TEXT_SET(printer->name, name);
    for (size_t row = 0; row < COUNT(settings); row++)
        if (!strcmp(settings[row].section, "printer"))
            parser->seen &= ~(UINT64_C(1) << row);
    return true;
}

static void check_header_end(const struct parser *parser, char *header)
{
    char *end = strchr(header, ']');
    if (!end)
        REFUSE(parser, "the section's name has no ] behind it");
    else if (!strchr("#;", text_trim(end + 1)[0]))
        REFUSE(parser, "only a comment may follow a section's ]; give each setting its own line");
}

/* inih reports no section by itself, and drops whatever follows the ]. */
static void start_section(struct parser *parser, char *header)
{
    check_header_end(parser, header);
    char *copy = mem_copy_text(header, strcspn(header, "]"));
    char *name = text_trim(copy);
    parser->section = NULL;
    if (!strcasecmp(name, "site"))
        parser->section = "site";
    else if (!strcasecmp(name, "http"))
        parser->section = "http";
    else if (!text_starts_any_case(name, "printer "))
        REFUSE(parser, "[%.40s] is no section; there are [site], [http] and [printer NAME]", name);
    else if (start_printer(parser, text_trim(name + strlen("printer "))))
        parser->section = "printer";
    free(copy);
}

/* inih gets one line at a time, since it reports only the first bad one of a file. */
static void read_line(struct parser *parser, char *line)
{
    if (strlen(line) >= LINE_SIZE)
        REFUSE(parser, "the line is longer than %d characters", LINE_SIZE - 1);
    else if (text_has_odd_break(line))
        REFUSE(parser,
               "the line has a form feed or a Unicode line end in it; use a plain line end");
    else if (line[0] == '[')
        start_section(parser, line + 1);
    else if (ini_parse_string(line, on_setting, parser))
        REFUSE(parser, "this is neither [section] nor name = value");
}

static bool is_device(const struct printer_config *printer)
{
    return printer->address && printer->address[0] == '/';
}

static bool share_address(const struct printer_config *one, const struct printer_config *other)
{
    if (is_device(one) && is_device(other))
        return address_is_same_device(one->address, other->address);
    return one->tcp.host[0] && other->tcp.host[0] && address_is_same(&one->tcp, &other->tcp);
}

static void finish_printer(struct parser *parser, struct printer_config *printer)
{
    parser->line = printer->line;
    if (!printer->address)
        REFUSE(parser, "printer %s needs an address", printer->name);
    if (printer->verify > 0 && !printer->status)
        REFUSE(parser, "printer %s: verify = yes needs status = yes", printer->name);
    if (printer->verify < 0)
        printer->verify = printer->status;
    for (const struct printer_config *other = parser->config->printers; other < printer; other++)
        if (share_address(printer, other))
            REFUSE(parser, "printer %s has the address of printer %s", printer->name, other->name);
}

bool config_load(const char *path, struct config *config, struct faults *faults)
{
    *config = (struct config){.path = path ? mem_copy_string(path) : NULL,
                              .retain_days = 730,
                              .listen = mem_copy_string("127.0.0.1:8198")};
    size_t faults_before = faults->count;
    struct buf text = {0};
    if (path && file_read_text(path, &text, faults)) {
        struct parser parser = {config, faults, 0, "", 0};
        /* Debian's inih takes its options at run time. */
        ini_use_stack = false;
        ini_initial_alloc = ini_max_line = LINE_SIZE;
        ini_inline_comment_prefixes = (char *)";#";
        for (char *rest = text.data; rest;) {
            parser.line++;
            read_line(&parser, text_take_line(&rest));
        }
        for (size_t i = 0; i < config->printer_count; i++)
            finish_printer(&parser, &config->printers[i]);
        if (!config->tls_cert != !config->tls_key)
            faults_add_at(faults, path, 0, "tls_cert and tls_key go together");
    }
    buf_free(&text);
    return faults->count == faults_before;
}

static void free_list(struct config_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
}

void config_free(struct config *config)
{
    for (size_t i = 0; i < config->printer_count; i++) {
        free(config->printers[i].address);
        free(config->printers[i].template);
        free(config->printers[i].access_password);
    }
    free(config->printers);
    free_list(&config->company_prefixes);
    free_list(&config->hosts);
    free_list(&config->refuse_warnings);
    free(config->gln);
    free(config->timezone);
    free(config->products);
    char *texts[] = {config->path,   config->template_dir, config->state_dir, config->font,
                     config->listen, config->token_file,   config->tls_cert,  config->tls_key};
    for (size_t i = 0; i < COUNT(texts); i++)
        free(texts[i]);
}

const struct printer_config *config_printer(const struct config *config, const char *name)
{
    for (size_t i = 0; i < config->printer_count; i++)
        if (!strcasecmp(config->printers[i].name, name))
            return &config->printers[i];
    return NULL;
}

const char *config_prefix(const struct config *config, const char *digits)
{
    const char *longest = NULL;
    for (size_t i = 0; i < config->company_prefixes.count; i++) {
        const char *prefix = config->company_prefixes.items[i];
        if (text_starts_any_case(digits, prefix) && (!longest || strlen(prefix) > strlen(longest)))
            longest = prefix;
    }
    return longest;
}

bool config_refuses(const struct config *config, const char *code)
{
    for (size_t i = 0; i < config->refuse_warnings.count; i++)
        if (!strcasecmp(config->refuse_warnings.items[i], code))
            return true;
    return false;
}

int config_today(const struct config *config)
{
    return clock_working_day(clock_wall_ms(), config->day_starts);
}
