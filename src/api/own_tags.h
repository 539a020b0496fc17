/* Asks the store which tags this plant has issued, to choose when hex can be decoded in two ways.
 * The config's company prefixes identify most of the plant's tags, but a job may use another
 * prefix. So a route first passes a tag's text to own_tags_note(), and parses it once the store has
 * answered. Unambiguous text needs no store call. Private to src/api. */
#ifndef API_OWN_TAGS_H
#define API_OWN_TAGS_H

#include "api/store_call.h"
#include "epc/bank_dump.h"

/* If `text` (or NULL) decodes in several ways, saves each possible EPC for own_tags_look_up(). */
void own_tags_note(struct request *request, const char *text);

/* Asks the store which of the saved EPCs it has issued, then calls `done`, perhaps at once. If the
 * store fails, `done` is still called, and only the config's prefixes identify the plant's tags. */
void own_tags_look_up(struct request *request, store_call_done *done);

/* Returns a callback that accepts the tags with a company prefix of the config, and those that
 * own_tags_look_up() has found. It borrows the request. */
struct dump_owner own_tags_owner(const struct request *request);

#endif
