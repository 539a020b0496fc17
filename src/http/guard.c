#include "http/guard.h"

#include <strings.h>

#include "base/text.h"
#include "http/reply.h"

static bool is_listed(const struct config *config, const char *host)
{
    for (size_t i = 0; i < config->hosts.count; i++)
        if (!strcasecmp(config->hosts.items[i], host))
            return true;
    return false;
}

/* Whether a browser says that the requesting page has another host name or port. Browsers send
 * Sec-Fetch-Site only over HTTPS and to loopback. */
static bool is_from_other_origin(const struct request *request)
{
    const char *site = request_header(request, "Sec-Fetch-Site");
    return site && text_word_index("same-site cross-site", site) >= 0;
}

/* Whether the Origin header names this daemon. A page of another site can make an operator's
 * browser send requests here (CSRF), and Origin then names that site. */
static bool is_own_origin(const struct request *request, const char *origin)
{
    const char *host = request_header(request, "Host");
    const char *authority = strstr(origin, "://");
    if (!authority)
        return false;
    authority += 3;
    if (host && !strcasecmp(authority, host))
        return true;
    struct address address;
    if (!address_parse(authority, "0", &address) || !is_listed(request->config, address.host))
        return false;
    /* Behind a proxy, Host is the daemon's address or has no port, so Origin's port cannot be
     * checked. A name listed in the config passes unless Sec-Fetch-Site says it is cross-origin. */
    bool has_default_port = !strcmp(address.port, "0");
    return has_default_port || !is_from_other_origin(request);
}

/* Whether the Host header names this daemon. A hostile page can point its own name at this address
 * (DNS rebinding), and would then pass the check of Origin. */
static bool is_own_host(const struct request *request, const char *host)
{
    struct address named;
    struct address own;
    if (text_starts_any_case(host, "127.0.0.1:") && text_is_digits(host + strlen("127.0.0.1:")))
        return true;
    if (!address_parse(host, "0", &named))
        return false;
    if (address_is_loopback(&named) || is_listed(request->config, named.host))
        return true;
    if (!address_of_socket(request_socket(request), &own))
        return false;
    const char *mapped =
        text_starts_any_case(own.host, "::ffff:") ? own.host + strlen("::ffff:") : own.host;
    return !strcasecmp(named.host, mapped) || !strcmp(named.host, "0.0.0.0");
}

/* Appends the token in an Authorization header (or NULL) to `secret`. False if there is none. */
static bool read_secret(const char *header, struct buf *secret)
{
    const char *value = header ? strchr(header, ' ') : NULL;
    if (!value)
        return false;
    value += strspn(value, " ");
    if (text_starts_any_case(header, "Bearer ")) {
        buf_add_text(secret, value);
        return true;
    }
    /* Basic credentials (RFC 7617) are a user name, which is ignored, a colon and the password. */
    if (!text_starts_any_case(header, "Basic ") ||
        !text_read_base64(value, strcspn(value, "="), secret))
        return false;
    const char *pair = buf_text(secret);
    const char *colon = strchr(pair, ':');
    if (!colon || strlen(pair) != secret->length)
        return false;
    buf_drop(secret, (size_t)(colon + 1 - pair));
    return true;
}

/* Browsers send Origin with every method but GET and HEAD, and their User-Agent is Mozilla/... */
static bool may_be_browser(const struct request *request)
{
    const char *agent = request_header(request, "User-Agent");
    if (request_header(request, "Origin") || request_header(request, "Sec-Fetch-Site"))
        return true;
    return agent && text_starts_any_case(agent, "Mozilla/") &&
           (request->is_get || request->is_head);
}

/* Some programs send a password only once they are asked for it. A browser is never asked, since
 * it would put its own login box over the page. */
static void add_challenges(struct request *request)
{
    reply_header(request, "WWW-Authenticate", "Bearer realm=\"smartlabeld\"");
    if (!may_be_browser(request))
        reply_header(request, "WWW-Authenticate", "Basic realm=\"smartlabeld\"");
}

__attribute__((format(printf, 5, 6))) static unsigned refusal(struct request *request,
                                                              unsigned status, const char *field,
                                                              const char *code, const char *format,
                                                              ...)
{
    va_list arguments;
    va_start(arguments, format);
    errors_vadd(&request->errors, field, code, format, arguments);
    va_end(arguments);
    return status;
}

/* Returns 0 if the token has the needed role; else adds an error and returns the HTTP status. */
static unsigned check_token(struct request *request, enum role needed)
{
    const char *header = request_header(request, "Authorization");
    struct buf secret = {0};
    bool has_secret = read_secret(header, &secret);
    const struct token *token = has_secret ? tokens_find(request->tokens, buf_text(&secret)) : NULL;
    buf_free(&secret);
    if (!token)
        return refusal(request, MHD_HTTP_UNAUTHORIZED, "Authorization", "no_token",
                       "%s; send the header \"Authorization: Bearer TOKEN\", or the token as the "
                       "password of Basic authentication",
                       has_secret ? "this token is not known" : "a token is needed");
    /* A browser adds a saved Basic password to requests from any site, with or without Origin. */
    if (text_starts_any_case(header, "Basic ") && is_from_other_origin(request))
        return refusal(request, MHD_HTTP_FORBIDDEN, "Authorization", "foreign_origin",
                       "another site's page may not use the password that the browser keeps");
    TEXT_SET(request->actor, token->name);
    request->role = token->role;
    if (token->role >= needed)
        return 0;
    return refusal(request, MHD_HTTP_FORBIDDEN, "Authorization", "wrong_role",
                   "token %s has the role %s, and this needs %s", token->name,
                   tokens_role_name(token->role), tokens_role_name(needed));
}

static unsigned check_access(struct request *request, enum role needed)
{
    const char *origin = request_header(request, "Origin");
    if (origin && !is_own_origin(request, origin))
        return refusal(
            request, MHD_HTTP_FORBIDDEN, "Origin", "foreign_origin",
            "pages of %.80s may not use this daemon; if that is its proxy, add the name to "
            "hosts under [http] in the config",
            origin);
    if (request->tokens->count)
        return needed == ROLE_NONE ? 0 : check_token(request, needed);
    request->role = ROLE_ADMIN;
    const char *host = request_header(request, "Host");
    if (!host || is_own_host(request, host))
        return 0;
    return refusal(request, MHD_HTTP_FORBIDDEN, "Host", "foreign_host",
                   "\"%.80s\" is not a name of this daemon; add it to hosts under [http] in the "
                   "config, or set token_file",
                   host);
}

static void refuse(struct request *request, unsigned status)
{
    reply_errors(request, status);
    if (status == MHD_HTTP_UNAUTHORIZED)
        add_challenges(request);
}

bool guard_admit(struct request *request, enum role needed)
{
    request->needed_role = needed;
    unsigned status = check_access(request, needed);
    if (status)
        refuse(request, status);
    return !status;
}

/* Checks a temporary copy of the request, since another thread may be using request->errors. */
bool guard_review(struct request *request, const struct config *config, const struct tokens *tokens)
{
    if (request->revoked.status)
        return false;
    struct request stand_in = {.config = config,
                               .tokens = tokens,
                               .connection = request->connection,
                               .client = request->client};
    request->revoked.status = check_access(&stand_in, request->needed_role);
    request->revoked.errors = stand_in.errors;
    request->role = stand_in.role;
    return !request->revoked.status;
}

bool guard_withholds_answer(const struct request *request)
{
    return request->revoked.status && request->needed_role <= ROLE_READ;
}

void guard_refuse_revoked(struct request *request)
{
    errors_free(&request->errors);
    errors_copy(&request->errors, &request->revoked.errors);
    refuse(request, request->revoked.status);
}
