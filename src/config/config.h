/* The config file. A loaded config never changes, so threads may share it. */
#ifndef CONFIG_CONFIG_H
#define CONFIG_CONFIG_H

#include "base/address.h"
#include "base/faults.h"

enum {
    CONFIG_NAME_SIZE = 33,
    CONFIG_NODES = 16,
};

#define CONFIG_DEFAULT_TEMPLATE "case-4x6"

/* The code of every warning that a new job can get. */
#define CONFIG_WARNINGS                                                                            \
    "no_measure, fixed_measure, weights_disagree, zero_weight, zero_count, date_order, "           \
    "date_unlikely, other_day, maybe_separator, other_reading, own_serial, sequence_reused, "      \
    "reserved_filter, narrow_module, symbol_covered, text_cut, missing_glyph, unused_text, "       \
    "weight_rounded"
enum {
    CONFIG_WARNING_CODES = 19
};

/* How a tag's PC word is written. The numbers are stored. */
enum epc_write {
    EPC_WRITE_LEARN,
    EPC_WRITE_PC,
    EPC_WRITE_PC_UMI,
    EPC_WRITE_AUTO,
    EPC_WRITE_NONE, /* a test that only reads the tag */
    EPC_WRITES,
};

#define CONFIG_EPC_WRITES "pc, pc-umi, auto"
extern const char *const config_epc_writes[EPC_WRITES];

enum on_unknown {
    ON_UNKNOWN_HOLD,
    ON_UNKNOWN_REPLACE,
    ON_UNKNOWN_SKIP
};

struct printer_config {
    char name[CONFIG_NAME_SIZE];
    int line; /* of its section */
    char *address;
    struct address tcp; /* its host is "" for a device */
    char *template;
    char *access_password;
    int dpi;
    int tag_bits;
    int user_bits;
    int tid_bytes;
    int epc_write;
    int verify;
    int status; /* whether it answers at all */
    int confirm_timeout_ms;
    int max_voids;
    int on_unknown;
};

struct config_list {
    char **items;
    size_t count;
};

/* A setting without a value or a default is NULL. */
struct config {
    char *path;
    struct config_list company_prefixes;
    char *gln;
    int node;
    int retain_days;
    char *timezone;
    int day_starts; /* in minutes after midnight */
    char *products;
    struct config_list refuse_warnings;
    char *template_dir;
    char *state_dir;
    char *font;
    int font_line;
    char *listen;
    char *token_file;
    char *tls_cert;
    char *tls_key;
    int allow_remote_without_tokens;
    struct config_list hosts;
    struct printer_config *printers;
    size_t printer_count;
};

/* With path NULL, the defaults. Reports every fault with file and line. Call config_free()
 * whatever the result. */
bool config_load(const char *path, struct config *config, struct faults *faults);
void config_free(struct config *config);

/* Borrowed from the config; NULL if there is none. */
const struct printer_config *config_printer(const struct config *config, const char *name);

/* Whether a job with a warning of that code is to be refused. */
bool config_refuses(const struct config *config, const char *code);

/* The plant's working day now, as YYYYMMDD. */
int config_today(const struct config *config);

/* The longest company prefix that the digits start with. */
const char *config_prefix(const struct config *config, const char *digits);

#endif
