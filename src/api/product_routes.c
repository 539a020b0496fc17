/* The routes that list, search and show the products of the running catalogue. */
#include <poll.h>
#include <sys/param.h>

#include "api/context.h"
#include "api/own_tags.h"
#include "api/query_params.h"
#include "api/routes.h"
#include "base/clock.h"
#include "base/json.h"
#include "base/text.h"
#include "http/reply.h"
#include "http/stream.h"
#include "input/product_search.h"

enum {
    SLICE_US = 10000 /* a search lets other searches go on after this long */
};

/* The state of a request for a page of products. */
struct page {
    struct request *request;
    int socket; /* the search is given up if this client hangs up */
    struct message message;
    struct product_search search;
    size_t first; /* the index in the catalogue at which the requested page starts */
    size_t limit;
    size_t searched; /* the number of products searched so far */
    size_t total;    /* the number of matching products so far, on all pages together */
    size_t written;
    size_t count;
    const struct product *found[]; /* this page's matches, and the first of the next page */
};

/* Returns the product as JSON in a job's shape: a column "a.b" becomes member b of object a. */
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

/* Writes a paging cursor: the next SKU in hex, which survives a reload and needs no escaping. */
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

static enum stream_step write_page(void *context, struct buf *text)
{
    struct page *page = context;
    const struct catalogue *catalogue = page->search.catalogue;
    if (!page->written)
        buf_printf(text, "{\"total\":%zu,\"products\":[", page->total);
    if (page->written < MIN(page->count, page->limit)) {
        buf_add_text(text, page->written ? "," : "");
        json_write(view_product(catalogue, page->found[page->written++]), text);
        return STREAM_MORE;
    }
    struct buf next = {0};
    if (page->count > page->limit)
        write_cursor(catalogue_sku(catalogue, page->found[page->limit]), &next);
    cJSON *rest = cJSON_CreateObject();
    json_add_buffer(rest, "next", &next);
    json_write_close(rest, text);
    return STREAM_END;
}

static void send_page(void *context)
{
    struct page *page = context;
    if (page->searched < page->search.catalogue->count)
        reply_error(page->request, MHD_HTTP_SERVICE_UNAVAILABLE, "", "stopping",
                    "the client has shut its side; ask again");
    else
        stream_reply(page->request, MHD_HTTP_OK, REPLY_JSON,
                     (struct stream_source){.write = write_page, .context = page});
}

/* Searches on for up to SLICE_US. Runs on the thread `page`, since a large catalogue takes
 * long. */
static void search_slice(void *context)
{
    struct page *page = context;
    const struct catalogue *catalogue = page->search.catalogue;
    int64_t deadline = clock_steady_us() + SLICE_US;
    for (; page->searched < catalogue->count && clock_steady_us() < deadline; page->searched++) {
        const struct product *product = &catalogue->products[page->searched];
        if (!product_search_finds(&page->search, product))
            continue;
        page->total++;
        if (page->searched >= page->first && page->count <= page->limit)
            page->found[page->count++] = product;
    }
    struct api *api = page->request->context->api;
    struct pollfd client = {page->socket, POLLRDHUP, 0};
    bool is_done = page->searched == catalogue->count || poll(&client, 1, 0) > 0;
    page->message = (struct message){NULL, is_done ? send_page : search_slice, page};
    mailbox_post(is_done ? &api->mailbox : &api->page_worker.mailbox, &page->message);
}

static void list_products(struct request *request)
{
    size_t limit = (size_t)query_limit(request);
    char sku[JOB_NAME_SIZE];
    char wanted[PRODUCT_SEARCH_SIZE];
    read_cursor(request, sku);
    request_parameter(request, "search", wanted, sizeof wanted);
    if (request->errors.count) {
        reply_errors(request, MHD_HTTP_BAD_REQUEST);
        return;
    }
    struct page *page =
        request_keep(request, sizeof *page + (limit + 1) * sizeof(struct product *), NULL);
    const struct catalogue *catalogue = &request->context->site->catalogue;
    product_search_start(&page->search, catalogue, wanted, own_tags_owner(request));
    page->request = request;
    page->socket = request_socket(request);
    page->first = catalogue_place(catalogue, sku);
    page->limit = limit;
    page->message = (struct message){NULL, search_slice, page};
    mailbox_post(&request->context->api->page_worker.mailbox, &page->message);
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
