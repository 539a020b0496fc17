/* The catalogue, as it is in force. */
#include "api/context.h"
#include "api/own_tags.h"
#include "api/query.h"
#include "api/routes.h"
#include "base/json.h"
#include "base/text.h"
#include "http/reply.h"
#include "http/stream.h"
#include "input/product_search.h"

/* The state of a request for a page. */
struct page {
    struct product_search search;
    size_t total;
    size_t next; /* its place in the catalogue */
    int room;
    bool has_begun;
};

/* In the shape of a job: a dotted name is a member of an object. */
static cJSON *view_product(const struct catalogue *catalogue, const struct product *product)
{
    cJSON *row = catalogue_row(catalogue, product);
    cJSON *object = cJSON_CreateObject();
    for (cJSON *cell = row->child; cell; cell = cell->next) {
        char *member = cell->string;
        const char *name = strsep(&member, ".");
        cJSON *owner = member ? cJSON_GetObjectItem(object, name) : object;
        cJSON_AddStringToObject(owner ? owner : cJSON_AddObjectToObject(object, name),
                                member ? member : name, cell->valuestring);
    }
    cJSON_Delete(row);
    return object;
}

/* The cursor is the next SKU in hex, so that it outlasts a reload and needs no escapes. */
static void write_cursor(const char *sku, struct buf *text)
{
    for (; *sku; sku++)
        buf_printf(text, "%02x", (unsigned char)*sku);
}

static void read_cursor(struct request *request, char sku[JOB_NAME_SIZE])
{
    char hex[2 * JOB_NAME_SIZE - 1];
    request_parameter(request, "next", hex, sizeof hex);
    size_t length = strlen(hex);
    if (length && (length % 2 || !text_is_all(hex, TEXT_DIGITS "abcdef"))) {
        errors_add(&request->errors, "next", "bad_value",
                   "it must be the \"next\" of the page before, unchanged");
        length = 0;
    }
    for (size_t i = 0; i < length; i += 2)
        sku[i / 2] = (char)(16 * text_hex_value(hex[i]) + text_hex_value(hex[i + 1]));
    sku[length / 2] = '\0';
}

static void move_to_found(struct page *page, size_t place)
{
    const struct catalogue *catalogue = page->search.catalogue;
    while (place < catalogue->count &&
           !product_search_finds(&page->search, &catalogue->products[place]))
        place++;
    page->next = place;
}

static enum stream_step write_page(void *context, struct buf *text)
{
    struct page *page = context;
    const struct catalogue *catalogue = page->search.catalogue;
    bool has_more = page->next < catalogue->count;
    if (!page->has_begun)
        buf_printf(text, "{\"total\":%zu,\"products\":[", page->total);
    if (has_more && page->room) {
        buf_add_text(text, page->has_begun ? "," : "");
        json_write(view_product(catalogue, &catalogue->products[page->next]), text);
        page->has_begun = true;
        page->room--;
        move_to_found(page, page->next + 1);
        return STREAM_MORE;
    }
    struct buf next = {0};
    if (has_more)
        write_cursor(catalogue_sku(catalogue, &catalogue->products[page->next]), &next);
    cJSON *rest = cJSON_CreateObject();
    json_add_buffer(rest, "next", &next);
    json_write_close(rest, text);
    return STREAM_END;
}

static void list_products(struct request *request)
{
    int limit = query_limit(request);
    char sku[JOB_NAME_SIZE];
    char wanted[PRODUCT_SEARCH_SIZE];
    read_cursor(request, sku);
    request_parameter(request, "search", wanted, sizeof wanted);
    if (request->errors.count) {
        reply_errors(request, MHD_HTTP_BAD_REQUEST);
        return;
    }
    struct page *page = request_keep(request, sizeof *page, NULL);
    const struct catalogue *catalogue = &request->context->site->catalogue;
    product_search_start(&page->search, catalogue, wanted, own_tags_owner(request));
    page->room = limit;
    page->total = *wanted ? 0 : catalogue->count;
    for (size_t i = 0; *wanted && i < catalogue->count; i++)
        page->total += product_search_finds(&page->search, &catalogue->products[i]);
    move_to_found(page, page->total ? catalogue_place(catalogue, sku) : catalogue->count);
    stream_reply(request, MHD_HTTP_OK, REPLY_JSON,
                 (struct stream_source){.write = write_page, .context = page});
}

static void handle_list(struct request *request)
{
    query_note_scan(request, "search");
    own_tags_look_up(request, list_products);
}

static void handle_get(struct request *request)
{
    const struct catalogue *catalogue = &request->context->site->catalogue;
    const struct product *product =
        catalogue_find(catalogue, buf_text(&request->parts[0]), &request->errors);
    if (product)
        reply_json(request, MHD_HTTP_OK, view_product(catalogue, product));
    else
        reply_errors(request, MHD_HTTP_NOT_FOUND);
}

const struct route product_routes[] = {
    {"GET", "/v1/products", ROLE_READ, "search, limit, next", handle_list, ROUTE_NO_BODY,
     METRICS_OTHER},
    {"GET", "/v1/products/*", ROLE_READ, "", handle_get, ROUTE_NO_BODY, METRICS_OTHER},
    {0},
};
