/* Values of settings that would be read, but not as their writer meant. */
#ifndef CONFIG_TYPOS_H
#define CONFIG_TYPOS_H

#include <stdbool.h>

/* Gives what is wrong with the value, or NULL. A path may hold nearly anything, so double quotes
 * round it switch most of the checks off. */
const char *typos_find(const char *value, bool quoted);

#endif
