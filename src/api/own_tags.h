/* Lets the record decide what hex means when it is valid in two ways.
 *
 * The config's company prefixes tell most of the plant's own tags, but a job may give
 * company_prefix_length instead. So a route that takes a tag first notes its text here, and reads
 * the text once the store has been asked. Text with only one reading costs no trip to the store. */
#ifndef API_OWN_TAGS_H
#define API_OWN_TAGS_H

#include "api/store_call.h"
#include "epc/bank_dump.h"

/* Notes each EPC that the text may be, if it has several readings. text may be NULL. */
void own_tags_note(struct request *request, const char *text);

/* Asks the store which of the noted EPCs it has issued, then calls done, perhaps at once. If the
 * store fails, done is called all the same, and only the prefixes count. */
void own_tags_look_up(struct request *request, store_call_done *done);

/* Owns the tags that bear a prefix of the config, and those that the look-up has found. It borrows
 * the request. */
struct dump_owner own_tags_owner(const struct request *request);

#endif
