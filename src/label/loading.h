/* Gives a new site its products, which may take seconds. No other thread may have the site yet. */
#ifndef LABEL_LOADING_H
#define LABEL_LOADING_H

#include "base/mailbox.h"
#include "site/site.h"

/* False if there is any error. */
bool loading_add_products(struct site *site, struct errors *errors);

/* The same on a thread of its own, so that requests are served meanwhile. */
struct loading {
    struct site *site;
    struct errors errors;
    struct mailbox *reply;
    struct message done; /* posted there at the end */
    pthread_t thread;
};

void loading_start(struct loading *loading);

/* Waits for the thread, which must have been started. */
void loading_finish(struct loading *loading);

#endif
