/* Takes bytes as a printer does: ~ commands at once, formats in turn. */
#ifndef SIM_ENGINE_H
#define SIM_ENGINE_H

#include "sim/machine.h"

void engine_init(struct machine *machine, const struct settings *settings, int number);
void engine_free(struct machine *machine);

void engine_receive(struct machine *machine, const char *bytes, size_t count);

/* The applicator's start signal. It is lost unless a label waits for it. */
void engine_start(struct machine *machine, int64_t now);

/* Prints what can be printed, and gives the time to be called again, or INT64_MAX. */
int64_t engine_run(struct machine *machine, int64_t now);

#endif
