/* The part of a printer's test that is about the loaded tags: whether the settings suit their chip,
 * and which products they cannot take. Pure. */
#ifndef PRINTER_TAG_STOCK_H
#define PRINTER_TAG_STOCK_H

#include "epc/tid.h"
#include "label/catalogue_check.h"

enum {
    STOCK_LISTED_MAX = 20
};

/* Why a product cannot print. */
enum stock_obstacle {
    STOCK_NO_OBSTACLE,
    STOCK_EPC_TOO_LONG,
    STOCK_USER_TOO_LONG,
    STOCK_NO_PASSWORD, /* in the printer's settings */
    STOCK_CANNOT_LOCK, /* the job is accepted, and then each of its tags is void */
    STOCK_OBSTACLES,
};

struct stock_misfit {
    const char *sku; /* borrowed from the site, like the need */
    const struct tag_need *need;
    enum stock_obstacle obstacle;
};

/* The products that may be sent to the printer. */
struct stock_products {
    int tag_bits; /* these two are the settings, or what the chip holds if that is less */
    int user_bits;
    size_t total;
    size_t misfit_count;
    size_t counts[STOCK_OBSTACLES];
    struct stock_misfit listed[STOCK_LISTED_MAX]; /* the first, by SKU */
    size_t listed_count;
    int most_epc_bits; /* that any of them needs */
    int most_user_bits;
};

struct stock {
    /* The caller sets these four, and zeroes the rest. The pointers are borrowed. */
    const struct site *site;
    const struct printer_config *printer; /* one of the site's */
    struct tid chip;                      /* zeroed if no TID was read */
    int written_bits;                     /* of the EPC that the tag has taken, or 0 */

    bool is_ok;
    int tag_bits; /* the settings to use */
    int user_bits;
    bool default_scheme_fits;
    struct stock_products products;
    /* The products that no printer would take with those settings, and without a password that the
     * chip refuses. The daemon does not start while there is such a product. */
    size_t stranded_count;
};

void stock_assess(struct stock *stock);

/* Adds sentences about an assessed stock. */
void stock_advise(const struct stock *stock, struct buf *advice);

/* Whether the printer has an access_password that the chip cannot take. */
bool stock_refuses_password(const struct stock *stock);

/* Whether the usual jobs, or some products, cannot print. */
bool stock_has_limits(const struct stock *stock);

#endif
