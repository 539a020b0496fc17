/* Evaluates a printer's test: whether its settings suit the printer and the loaded tags, which
 * products those tags cannot take, and what to change. No I/O. */
#ifndef PRINTER_SELFTEST_H
#define PRINTER_SELFTEST_H

#include "epc/tid.h"
#include "label/catalogue_check.h"
#include "printer/snapshot.h"
#include "store/record/labels.h"

enum {
    SELFTEST_LISTED_MAX = 20
};

/* Why a product cannot print on the loaded tags. */
enum tag_obstacle {
    OBSTACLE_NONE,
    OBSTACLE_EPC_TOO_LONG,
    OBSTACLE_USER_TOO_LONG,
    OBSTACLE_NO_PASSWORD, /* the product locks its tag, and access_password is not set */
    OBSTACLE_CANNOT_LOCK, /* the chip refuses the product's lock, so every tag is void */
    OBSTACLES,
};

struct tag_misfit {
    const char *sku; /* `sku` and `need` point into the site */
    const struct tag_need *need;
    enum tag_obstacle obstacle;
};

/* Counts of the products for the tested printer, and of those that cannot use its tags
 * (misfits). */
struct tag_products {
    int tag_bits; /* usable bits of EPC and of user memory: the lesser of setting and chip */
    int user_bits;
    size_t total;
    size_t misfit_count;
    size_t counts[OBSTACLES];
    struct tag_misfit listed[SELFTEST_LISTED_MAX]; /* the first misfits, in order of SKU */
    size_t listed_count;
    int most_epc_bits; /* the longest EPC that any of the products needs */
    int most_user_bits;
};

struct tag_stock {
    /* The next four members are inputs, and the others are results. The pointers are borrowed. */
    const struct site *site;
    const struct printer_config *printer; /* the tested printer, one of the site's */
    struct tid chip;                      /* zeroed if no TID was read */
    int written_bits;                     /* bits of EPC that the test wrote, or 0 */

    bool is_ok;
    int tag_bits; /* the values to advise for the settings tag_bits and user_bits */
    int user_bits;
    bool default_scheme_fits;
    struct tag_products products;
    /* Counts the products that no printer would take once the advice is followed. The daemon does
     * not start while there is such a product. */
    size_t stranded_count;
};

enum read_back_support {
    READ_BACK_UNTESTED,
    READ_BACK_FAILS,
    READ_BACK_WORKS,
};

/* The result of a printer's self-test. The caller of selftest_evaluate() frees `advice`. */
struct selftest {
    bool is_ok; /* the printer works with its present settings */
    bool has_chip;
    struct tag_stock stock;
    enum epc_write write; /* the write mode that worked, or 0 if none did */
    enum read_back_support read_back;
    struct printer_config settings; /* the advised settings; its strings are borrowed */
    struct buf advice;
};

/* Evaluates a test's job and labels. `config` is part of `site`, which must outlive *selftest. */
void selftest_evaluate(const struct job_record *job, const struct label_page *labels,
                       const struct site *site, const struct printer_config *config,
                       const struct snapshot *snapshot, struct selftest *selftest);

#endif
