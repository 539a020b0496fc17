/* The simulated printer's engine: it runs ~ commands at once, and queues and prints formats. */
#ifndef SIM_ENGINE_H
#define SIM_ENGINE_H

#include "sim/machine.h"

void engine_init(struct machine *machine, const struct settings *settings, int number);
void engine_free(struct machine *machine);

void engine_receive(struct machine *machine, const char *bytes, size_t count);

/* Gives the applicator's start signal, which is lost unless a label is waiting for it. */
void engine_start(struct machine *machine, int64_t now);

/* Prints what can be printed, and returns the time to be called again, or INT64_MAX. */
int64_t engine_run(struct machine *machine, int64_t now);

#endif
