/* The query parameters that several routes share. A bad one leaves an error in the request: a
 * mistyped recall must be an error, not an empty list. */
#ifndef API_QUERY_PARAMS_H
#define API_QUERY_PARAMS_H

#include "api/store_call.h"
#include "store/query/cases.h"

/* The place of the parameter's word among the choices; 0 if it is absent or wrong. */
int query_choice(struct request *request, const char *parameter, const char *choices);

/* The rows of a page, and the place that "next" names. */
int query_limit(struct request *request);
void query_cursor(struct request *request, struct list_cursor *cursor);

/* Adds gtin and lot as elements. */
void query_goods(struct request *request, struct gs1_data *data);

/* A date as YYYYMMDD, which may be "today", or a month with the day 00. 0 if it is absent or bad.
 */
int query_date(struct request *request, const char *parameter);

/* Gives a parameter to own_tags_note(). Its errors are left for the call that reads it. */
void query_note_scan(struct request *request, const char *parameter);

/* Asks the store whether the tags in "epc" and "barcode" are ours, then calls done. */
void query_look_up_scans(struct request *request, store_call_done *done);

/* Reads every parameter of a search, after query_look_up_scans(). The route has already refused
 * those that it does not take. scope is CASES_ALL_LABELS for /v1/labels, and else CASES_ONLY. */
void query_filter(struct request *request, enum case_scope scope, struct case_filter *filter,
                  struct errors *warnings);

#endif
