/* The file of API tokens, with lines of `name role token`. Error messages never quote a token. */
#ifndef CONFIG_TOKENS_H
#define CONFIG_TOKENS_H

#include "base/errors.h"

enum {
    TOKENS_NAME_SIZE = 33,
    TOKENS_SECRET_SIZE = 257
};

/* What a token permits. Each role includes the rights of the roles listed before it. */
enum role {
    ROLE_NONE,
    ROLE_READ,
    ROLE_PRINT,
    ROLE_ADMIN
};

struct token {
    char name[TOKENS_NAME_SIZE];
    enum role role;
    char secret[TOKENS_SECRET_SIZE]; /* NUL-padded, so that tokens_find() takes constant time */
};

/* The tokens of one file. The caller of tokens_load() frees `items`. */
struct tokens {
    struct token *items;
    size_t count;
};

bool tokens_load(const char *path, struct tokens *tokens, struct errors *errors);

/* Returns the token with that secret, or NULL. The time taken reveals nothing about any secret. */
const struct token *tokens_find(const struct tokens *tokens, const char *secret);

const char *tokens_role_name(enum role role);

#endif
