#include "config/tls_trust.h"

#include <gnutls/x509.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/mem.h"
#include "base/text.h"

enum {
    CA_FILE_MAX = 1 << 20
};

static const char *skip_heading(const char *text)
{
    static const char *const words[] = {"sha256", "sha-256", "fingerprint"};
    for (size_t i = 0; i < COUNT(words); i++) {
        if (!text_starts_any_case(text, words[i]))
            continue;
        text += strlen(words[i]);
        text += strspn(text, " :=");
    }
    return text;
}

bool trust_read_fingerprint(struct trust *trust, const char *text)
{
    size_t count = 0;
    for (const char *at = skip_heading(text); *at; at++) {
        if (strchr(": \t", *at))
            continue;
        if (text_hex_value(*at) < 0 || count == TRUST_FINGERPRINT_SIZE - 1)
            return false;
        trust->fingerprint[count++] = *at;
    }
    text_lower(trust->fingerprint);
    return count == TRUST_FINGERPRINT_SIZE - 1;
}

static bool has_certificates(char *pem)
{
    gnutls_datum_t text = {(unsigned char *)pem, (unsigned)strlen(pem)};
    gnutls_x509_crt_t *certificates;
    unsigned count;
    if (gnutls_x509_crt_list_import2(&certificates, &count, &text, GNUTLS_X509_FMT_PEM, 0) < 0)
        return false;
    for (unsigned i = 0; i < count; i++)
        gnutls_x509_crt_deinit(certificates[i]);
    gnutls_free(certificates);
    return count > 0;
}

const char *trust_load_ca(struct trust *trust)
{
    struct buf text = {0};
    const char *cause = file_read(trust->ca_path, CA_FILE_MAX, &text);
    trust->ca_pem = mem_copy_string(buf_text(&text));
    buf_free(&text);
    if (!cause && !has_certificates(trust->ca_pem))
        return "it holds no PEM certificate (-----BEGIN CERTIFICATE-----), or a damaged one";
    return cause;
}

bool trust_is_same(const struct trust *one, const struct trust *other)
{
    return !strcmp(one->fingerprint, other->fingerprint) &&
           !strcmp(one->ca_pem ? one->ca_pem : "", other->ca_pem ? other->ca_pem : "");
}

void trust_free(struct trust *trust)
{
    free(trust->ca_path);
    free(trust->ca_pem);
}
