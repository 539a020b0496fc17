/* What a printer's test has found, and what to do about it. Pure. */
#ifndef PRINTER_SELFTEST_H
#define PRINTER_SELFTEST_H

#include "epc/tid.h"
#include "label/tag_need.h"
#include "printer/snapshot.h"
#include "store/record/records.h"

enum {
    SELFTEST_LISTED_MAX = 20
};

/* Why a product cannot print. */
enum tag_obstacle {
    OBSTACLE_NONE,
    OBSTACLE_EPC_TOO_LONG,
    OBSTACLE_USER_TOO_LONG,
    OBSTACLE_NO_PASSWORD, /* in the printer's settings */
    OBSTACLE_CANNOT_LOCK, /* the job is accepted, and then each of its tags is void */
    OBSTACLES,
};

struct tag_misfit {
    const char *sku; /* borrowed from the site, like the need */
    const struct tag_need *need;
    enum tag_obstacle obstacle;
};

/* The products that may be sent to the printer. */
struct tag_products {
    int tag_bits; /* these two are the settings, or what the chip holds if that is less */
    int user_bits;
    size_t total;
    size_t misfit_count;
    size_t counts[OBSTACLES];
    struct tag_misfit listed[SELFTEST_LISTED_MAX]; /* the first, by SKU */
    size_t listed_count;
    int most_epc_bits; /* that any of them needs */
    int most_user_bits;
};

struct tag_stock {
    /* The caller sets these four, and zeroes the rest. The pointers are borrowed. */
    const struct site *site;
    const struct printer_config *printer; /* one of the site's */
    struct tid chip;                      /* zeroed if no TID was read */
    int written_bits;                     /* of the EPC that the tag has taken, or 0 */

    bool is_ok;
    int tag_bits; /* the settings to use */
    int user_bits;
    bool default_scheme_fits;
    struct tag_products products;
    /* The products that no printer would take with those settings, and without a password that the
     * chip refuses. The daemon does not start while there is such a product. */
    size_t stranded_count;
};

enum read_back_support {
    READ_BACK_UNTESTED,
    READ_BACK_FAILS,
    READ_BACK_WORKS,
};

/* Its owner frees the advice. */
struct selftest {
    bool is_ok; /* the printer works as it is set */
    bool has_chip;
    struct tag_stock stock;
    enum epc_write write; /* that works, or 0 */
    enum read_back_support read_back;
    struct printer_config settings; /* those to use; it borrows the config's texts */
    struct buf advice;
};

/* job is the test, with all its labels. config is one of the site's printers, and the site must
 * outlive the findings. */
void selftest_evaluate(const struct job_record *job, const struct site *site,
                       const struct printer_config *config, const struct snapshot *snapshot,
                       struct selftest *selftest);

#endif
