#include "config/tokens.h"

#include <strings.h>

#include "base/file.h"
#include "base/mem.h"
#include "base/text.h"

const char *tokens_role_name(enum role role)
{
    static const char *const names[] = {"none", "read", "print", "admin"};
    return names[role];
}

/* Returns an error message if the token looks mistyped, as with quotes around it; else NULL. */
static const char *check_secret(const char *secret)
{
    if (text_is_all(secret, "#;"))
        return "a comment stands where the token belongs; give the token";
    if (strchr("\"'", secret[0]) && secret[strlen(secret) - 1] == secret[0])
        return "the quotes would be part of the token; leave them out";
    if (text_has_invisible(secret))
        return "the token has an invisible character in it; type the line again";
    return NULL;
}

/* Adds the token on one line of the token file, if any. Returns an error message, or NULL. */
static const char *add_line(char *line, struct tokens *tokens)
{
    if (text_has_odd_break(line))
        return "the line has a form feed or a Unicode line end in it; use a plain line end";
    if (strchr("#;", line[0]))
        return NULL;
    char *position;
    const char *name = strtok_r(line, " \t", &position);
    const char *role = strtok_r(NULL, " \t", &position);
    const char *secret = strtok_r(NULL, " \t", &position);
    const char *rest = strtok_r(NULL, " \t", &position);
    if (!secret || (rest && !strchr("#;", rest[0])))
        return "a line has three words: name, role and token";
    struct token token = {.role = ROLE_ADMIN};
    while (token.role && strcasecmp(role, tokens_role_name(token.role)) != 0)
        token.role--;
    if (!token.role)
        return "the second word is the role: read, print or admin";
    const char *cause = check_secret(secret);
    if (cause)
        return cause;
    if (!TEXT_SET(token.name, name) || !TEXT_SET(token.secret, secret))
        return "a name has at most 32 bytes, and a token 256";
    if (tokens_find(tokens, secret))
        return "this token stands on an earlier line too";
    tokens->items = mem_grow(tokens->items, tokens->count, sizeof token);
    tokens->items[tokens->count++] = token;
    return NULL;
}

bool tokens_load(const char *path, struct tokens *tokens, struct errors *errors)
{
    struct buf text = {0};
    bool valid = file_read_text(path, &text, errors);
    char *rest = valid ? text.data : NULL;
    for (int number = 1; rest; number++) {
        const char *cause = add_line(text_take_line(&rest), tokens);
        if (cause)
            valid = errors_refuse_at(errors, path, number, "%s", cause);
    }
    buf_free(&text);
    if (valid && !tokens->count)
        return errors_refuse_at(errors, path, 0, "holds no token, so nobody could use the daemon");
    return valid;
}

const struct token *tokens_find(const struct tokens *tokens, const char *secret)
{
    char offered[TOKENS_SECRET_SIZE] = {0};
    if (!TEXT_SET(offered, secret))
        return NULL;
    const struct token *found = NULL;
    for (size_t i = 0; i < tokens->count; i++) {
        volatile unsigned difference = 0;
        for (size_t j = 0; j < sizeof offered; j++)
            difference |= (unsigned char)(offered[j] ^ tokens->items[i].secret[j]);
        found = difference ? found : &tokens->items[i];
    }
    return found;
}
