#include "config/tokens.h"

#include <strings.h>

#include "base/mem.h"
#include "base/text.h"
#include "base/utf8.h"

const char *tokens_role_name(enum role role)
{
    static const char *const names[] = {"none", "read", "print", "admin"};
    return names[role];
}

/* Returns what is wrong with the line, or NULL. */
static const char *add_line(char *line, struct tokens *tokens)
{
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
    if (!TEXT_SET(token.name, name) || !TEXT_SET(token.secret, secret))
        return "a name has at most 32 bytes, and a token 256";
    if (tokens_find(tokens, secret))
        return "this token stands on an earlier line too";
    tokens->items = mem_grow(tokens->items, tokens->count, sizeof token);
    tokens->items[tokens->count++] = token;
    return NULL;
}

bool tokens_load(const char *path, struct tokens *tokens, struct faults *faults)
{
    struct buf text = {0};
    bool valid = utf8_read_file(path, &text, faults);
    char *rest = valid ? text.data : NULL;
    for (int number = 1; rest; number++) {
        char *line = text_trim(strsep(&rest, "\n"));
        const char *cause = strchr("#;", line[0]) ? NULL : add_line(line, tokens);
        if (cause)
            valid = faults_add_at(faults, path, number, "%s", cause);
    }
    buf_free(&text);
    if (valid && !tokens->count)
        return faults_add_at(faults, path, 0, "holds no token, so nobody could use the daemon");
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
