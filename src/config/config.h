/* The config file. A loaded config never changes, so threads may share it. */
#ifndef CONFIG_CONFIG_H
#define CONFIG_CONFIG_H

#include "base/errors.h"
#include "config/settings.h"

#define CONFIG_DEFAULT_TEMPLATE "case-4x6"

/* With path NULL, the defaults. Reports every error with file and line. Call config_free()
 * whatever the result. */
bool config_load(const char *path, struct config *config, struct errors *errors);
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
