/* The config file. A loaded config never changes, so threads may share it. */
#ifndef BASE_CONFIG_H
#define BASE_CONFIG_H

#include "base/address.h"
#include "base/faults.h"

enum {
    CONFIG_NAME_SIZE = 33,
    CONFIG_NODES = 16,
};

#define CONFIG_DEFAULT_TEMPLATE "case-4x6"

enum epc_write {
    EPC_WRITE_PC,
    EPC_WRITE_AUTO
};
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
    int node;
    int retain_days;
    char *template_dir;
    char *state_dir;
    char *font;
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

/* The longest company prefix that the digits start with. */
const char *config_prefix(const struct config *config, const char *digits);

#endif
