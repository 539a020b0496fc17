#include "label/loading.h"

#include "base/worker.h"
#include "label/catalogue_check.h"

bool loading_add_products(struct site *site, struct errors *errors)
{
    if (site->config.products) {
        catalogue_load(site->config.products, &site->catalogue, errors);
        catalogue_check_products(site, errors);
    }
    return !errors->count;
}

static void *load(void *context)
{
    struct loading *loading = context;
    loading_add_products(loading->site, &loading->errors);
    mailbox_post(loading->reply, &loading->done);
    return NULL;
}

void loading_start(struct loading *loading)
{
    loading->thread = worker_start_unwatched("loading", load, loading);
}

void loading_finish(struct loading *loading)
{
    pthread_join(loading->thread, NULL);
}
