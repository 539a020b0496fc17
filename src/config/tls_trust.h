/* Which certificate a tls:// printer must show: the settings tls_ca and tls_fingerprint. */
#ifndef CONFIG_TLS_TRUST_H
#define CONFIG_TLS_TRUST_H

#include <stdbool.h>

enum {
    TRUST_FINGERPRINT_SIZE = 65 /* the size of a SHA-256 digest in hex, with its NUL */
};

/* A printer's tls_ca and tls_fingerprint. With neither, no certificate is trusted. */
struct trust {
    char *ca_path;
    int ca_line;                              /* the line of tls_ca in the config file */
    char *ca_pem;                             /* the text of the file at ca_path, or NULL */
    char fingerprint[TRUST_FINGERPRINT_SIZE]; /* SHA-256 in lower-case hex, or "" */
};

/* Parses a fingerprint as openssl and browsers show it: in either case, with or without colons or
 * spaces, and with or without a heading such as "sha256 Fingerprint=". */
bool trust_read_fingerprint(struct trust *trust, const char *text);

/* Reads the file at ca_path into ca_pem. Returns NULL, or a static message with the cause. */
const char *trust_load_ca(struct trust *trust);

/* Whether two printers' TLS settings have the same fingerprint and the same CA file contents. */
bool trust_is_same(const struct trust *one, const struct trust *other);

void trust_free(struct trust *trust);

#endif
