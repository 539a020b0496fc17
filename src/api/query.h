/* The query parameters that several routes share. A bad one leaves an error in the request: a
 * mistyped recall must be an error, not an empty list. */
#ifndef API_QUERY_H
#define API_QUERY_H

#include "epc/reading.h"
#include "gs1/scanned.h"
#include "http/request.h"
#include "store/query/search.h"

enum {
    QUERY_SCAN_SIZE = SCANNED_LENGTH_MAX + 1
};

/* The place of the parameter's word among the choices; 0 if it is absent or wrong. */
int query_choice(struct request *request, const char *parameter, const char *choices);

/* The rows of a page, and the place that "next" names. */
int query_limit(struct request *request);
void query_cursor(struct request *request, struct search_cursor *cursor);

/* Adds gtin and lot as elements. */
void query_goods(struct request *request, struct gs1_data *data);

/* Adds the serial (21). */
void query_serial(struct request *request, struct gs1_data *data);

/* A date as YYYYMMDD, which may be "today", or a month with the day 00. 0 if it is absent or bad.
 */
int query_date(struct request *request, const char *parameter);

/* A text in which a + may be meant as it stands. False if it is absent or bad. */
bool query_text(struct request *request, const char *parameter, char *out, size_t size);

/* Gives a parameter to own_tags_note(). Its errors are left for the call that reads it. */
void query_note_scan(struct request *request, const char *parameter);

/* A tag or a barcode, after own_tags_look_up(). False if it is absent or bad. */
bool query_scan(struct request *request, const char *parameter, char text[QUERY_SCAN_SIZE],
                struct reading *reading, struct errors *warnings);

/* Adds sku and each meta.NAME, as job_has_terms() takes them. */
void query_terms(struct request *request, struct buf *terms);

#endif
