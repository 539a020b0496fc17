/* The simulator's settings: what kind of printer, tag stock and serial line it imitates. */
#ifndef SIM_SETTINGS_H
#define SIM_SETTINGS_H

#include <getopt.h>
#include <stdbool.h>

/* The enums here are in the order of their option words in settings.c. */
enum chip {
    CHIP_MONZA_4E,
    CHIP_MONZA_R6,
    CHIP_HIGGS_3,
    CHIP_M750,
    CHIP_M780,
    CHIP_M781,
    CHIP_M830,
    CHIP_M850,
    CHIP_UCODE_7XM,
    CHIP_UCODE_9
};

/* How a chip treats the user memory indicator (UMI), bit 0400 of the PC word. */
enum umi {
    UMI_OF_CHIP,
    UMI_MASKED,
    UMI_FREE,
    UMI_FIXED_0,
    UMI_FIXED_1,
    UMI_COMPUTED
};

/* How the printer answers ^HV, the command that sends a field's data back to the host. */
enum hv {
    HV_WHOLE,
    HV_NO_TERMINATOR,
    HV_LONG_HEADER,
    HV_NONE
};

struct settings {
    int dpi;
    int tag_bits;  /* the size of the EPC memory; 0 to use the chip model's */
    int user_bits; /* the size of user memory; -1 to use the chip model's */
    int print_ms;
    int late_ms;
    int fault_rate; /* how many labels in a thousand get a random fault */
    int seed;
    int chip;
    int umi;
    int has_bank_a;
    int hv;
    int is_applicator;
    int encodes_first; /* write the tag before the start signal (program position F0) */
    int void_waits;    /* with `encodes_first`, even a void label waits for the start signal */
    int has_getvar;
    int counts_printing; /* whether ~HS counts the label that is being printed */
    int case_ms;         /* time between automatic start signals; 0 for none */
    int is_cold;
    int lag_ms; /* the delay until ~HS shows a new format, and until ~JA takes effect */
    int baud;   /* the speed of a serial line between port and printer; 0 for none */
};

enum {
    SETTINGS = 20
};

extern const struct settings settings_default;

/* Fills in a getopt_long() option for each setting. */
void settings_list(struct option options[SETTINGS]);

/* Changes a setting. Returns NULL; or, for a bad value, a static text that lists the valid ones. */
const char *settings_set(struct settings *settings, const char *name, const char *value);

#endif
