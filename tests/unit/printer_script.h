/* Runs a state machine against a make-believe printer on a socket pair, by a script and on the
 * script's own clock. The printer answers status questions by itself, and at once.
 *
 * A script is commands between commas. After each, the machine runs until it has nothing to do.
 * Commands joined by & happen at the same instant. A test adds commands of its own to these:
 *
 *   start               the machine begins to run
 *   wait MS             time passes
 *   got WORDS           checks what the printer was sent since the last check, status questions
 *                       aside: "label", "~JA", "~JX" and "getvar" in order, or "nothing"
 *   reads WHAT          the printer sends the last label's read-back; see send_read_back()
 *   holds, empties      it counts a format, or no longer does; a new label is counted by itself
 *   position VALUE      its answer to getvar; without this command it gives none
 *   link breaks, link returns
 *   and the settings in the table of switches, such as "applicator" or "runs out" */
#ifndef TESTS_PRINTER_SCRIPT_H
#define TESTS_PRINTER_SCRIPT_H

#include "printer/session.h"

/* The start of a config file. Nothing is at the address, so only a script can connect it. */
#define SCRIPT_SITE "[site]\ncompany_prefixes = 0614141\n[printer p]\nepc_write = pc\n"
#define SCRIPT_CONFIG SCRIPT_SITE "address = /nonexistent/printer\n"

struct script_row {
    const char *name;
    const char *settings; /* more lines for the printer's section */
    const char *script;
};

struct script_machine {
    struct session *session;
    int64_t *due; /* the time of the next step, which each step sets */
    void (*step)(short events, int64_t now);
    /* Does other threads' work between two steps. May be NULL. */
    void (*serve)(int64_t now);
    /* Returns false for an unknown command. */
    bool (*command)(const char *command, int64_t now);
};

void script_run(const struct script_row *row, const struct script_machine *machine);

/* Starts the machine if it has not started, and runs it until it has nothing to do. */
void script_start(void);

/* Returns the rest of the command if it starts with the prefix, or else NULL. */
const char *script_after(const char *command, const char *prefix);

/* Fails the test, naming the row and the command, unless the two texts are equal. */
void script_expect(const char *actual, const char *expected);

/* Returns the JSON of a job for one label, with more members if extra is not "". The text lasts
 * until the next call. */
const char *script_job(const char *id, const char *extra);

#endif
