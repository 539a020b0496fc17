#include "api/stock_view.h"

void stock_view_add_memory(cJSON *object, const struct tid_memory *memory)
{
    if (!memory->sharing) {
        cJSON_AddNullToObject(object, "memory");
        return;
    }
    cJSON *sizes = cJSON_AddObjectToObject(object, "memory");
    json_add_number(sizes, "epc_bits", memory->most_epc_bits);
    json_add_number(sizes, "user_bits", memory->most_user_bits);
    cJSON_AddBoolToObject(sizes, "shared", memory->sharing != TID_SEPARATE);
}

/* Gives the code, which is that of the job's refusal where there is one. */
static const char *explain(const struct tag_misfit *misfit, const struct tag_products *products,
                           struct buf *message)
{
    switch (misfit->obstacle) {
    case OBSTACLE_EPC_TOO_LONG:
        buf_printf(message, "its EPC takes %d bits, and there is room for %d",
                   misfit->need->epc_bits, products->tag_bits);
        return "tag_too_small";
    case OBSTACLE_USER_TOO_LONG:
        buf_printf(message, "its user memory takes %d bits, and there is room for %d",
                   misfit->need->user_bits, products->user_bits);
        return "tag_too_small";
    case OBSTACLE_NO_PASSWORD:
        buf_add_text(message, "its tag.lock needs an access_password, and the printer has none");
        return "no_password";
    default:
        buf_add_text(message, "the chip refuses its tag.lock, so each tag would be void");
        return "cannot_lock";
    }
}

static void add_products(cJSON *answer, const struct tag_products *products)
{
    cJSON *object = cJSON_AddObjectToObject(answer, "cannot_print");
    json_add_number(object, "count", (int64_t)products->misfit_count);
    json_add_number(object, "of", (int64_t)products->total);
    cJSON *listed = cJSON_AddArrayToObject(object, "products");
    for (size_t i = 0; i < products->listed_count; i++) {
        cJSON *product = json_append(listed);
        struct buf message = {0};
        json_add_text(product, "sku", products->listed[i].sku);
        json_add_text(product, "code", explain(&products->listed[i], products, &message));
        json_add_buffer(product, "message", &message);
    }
}

void stock_view_add(cJSON *answer, cJSON *settings, const struct tag_stock *stock)
{
    if (stock->user_bits || stock->printer->user_bits)
        json_add_number(settings, "user_bits", stock->user_bits);
    stock_view_add_memory(answer, &stock->chip.memory);
    cJSON_AddBoolToObject(answer, "default_scheme_fits", stock->default_scheme_fits);
    add_products(answer, &stock->products);
}
