/* Asks the store which tags this plant has issued, to decide between two valid readings of hex. The
 * config's company prefixes identify most own tags, but a job may give company_prefix_length
 * instead. So a route first notes a tag's text here, and parses it once the store has answered.
 * Text with only one reading needs no store call. Private to src/api. */
#ifndef API_OWN_TAGS_H
#define API_OWN_TAGS_H

#include "api/store_call.h"
#include "epc/bank_dump.h"

/* If the text has several readings, notes each EPC that it may be. text may be NULL. */
void own_tags_note(struct request *request, const char *text);

/* Asks the store which of the noted EPCs it has issued, then calls done, perhaps at once. If the
 * store fails, done is still called, and only the config's prefixes identify own tags. */
void own_tags_look_up(struct request *request, store_call_done *done);

/* Returns a callback that accepts the tags with a company prefix of the config, and those that
 * own_tags_look_up() has found. It borrows the request. */
struct dump_owner own_tags_owner(const struct request *request);

#endif
